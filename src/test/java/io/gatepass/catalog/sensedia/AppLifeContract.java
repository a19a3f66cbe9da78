package io.gatepass.catalog.sensedia;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.catalog.sensedia.Portal.Offer;
import io.gatepass.common.Json;
import io.gatepass.discovery.Api;
import io.gatepass.gateway.aws.AwsAccount;
import io.gatepass.testing.Eventually;
import io.gatepass.testing.Logs;
import io.gatepass.testing.Reply;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import tools.jackson.databind.JsonNode;

/** An app's life with one type of credential, as a stand-in for AWS sees it. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class AppLifeContract {
    private final Kind kind;
    AwsAccount account;
    Portal portal;
    Offer orders;
    Offer stock;

    AppLifeContract(Kind kind) {
        this.kind = kind;
    }

    abstract AwsAccount openAccount();

    @BeforeAll
    void start() {
        account = openAccount();
        portal = new Portal(account, kind);
        orders = portal.offer();
        stock = portal.offer();
        portal.gatepass
                .with("SENSEDIA_ADOPT", "true")
                .with("SENSEDIA_CUSTOMCREDENTIALS", "{\"tenant\":\"north-7\"}")
                .start();
    }

    @AfterAll
    void stop() {
        if (portal != null) {
            portal.close();
        }
    }

    @Test
    void oneCredentialFollowsTheAppUntilItIsRevoked() {
        int before = portal.credentialCount();
        JsonNode credential = portal.credential(orders, stock);
        assertThat(portal.opened(credential, orders, stock)).containsExactly(orders, stock);
        assertThat(portal.credentialCount()).isEqualTo(before + 1);
        assertThat(credential.propertyNames()).hasSize(4);
        assertThat(credential.get("credentialType").asString()).isEqualTo(kind.name());
        assertThat(credential.at("/customCredentials/tenant").asString()).isEqualTo("north-7");

        assertThat(portal.update(credential, 20, orders.as("REMOVED"), stock.as("NONE"))
                        .expect(204)
                        .body())
                .isEmpty();
        portal.update(credential, 10, orders.as("ADDED"), stock.as("REMOVED")).expect(204);
        assertThat(portal.opened(credential, orders, stock)).containsExactly(stock);
        portal.update(credential, 30, orders.as("ADDED"), stock.as("REMOVED")).expect(204);
        assertThat(portal.opened(credential, orders, stock)).containsExactly(orders);

        portal.revoke(credential).expect(204);
        assertThat(portal.credentialCount()).isEqualTo(before);
        portal.revoke(credential).expect(204);
        Portal.error(portal.update(credential, 40, orders.as("NONE")), 404);
        assertThat(Logs.with(portal.secret(credential))).isEmpty();
        assertThat(Logs.with("north-7")).isEmpty();
    }

    @Test
    void anApiNewerThanTheLastScanIsFoundAndShowsAsASubscription() {
        Offer fresh = portal.offer();
        assertThat(portal.opened(portal.credential(fresh), fresh)).containsExactly(fresh);
        Reply listed = portal.gatepass.admin().get("/subscriptions?state=ACTIVE&apiId=" + Api.id("aws", fresh.stage()));
        assertThat(listed.each("catalog")).containsExactly("sensedia");
        assertThat(listed.each("target/id")).containsExactly(fresh.plan());
    }

    @Test
    void concurrentCreatesOfAnAppWithoutASlugGetOneCredential() {
        int before = portal.credentialCount();
        Map<String, Object> app = Portal.app(orders);
        app.remove("appSlug");
        app.put("appName", "商店 متجر 🛒");
        List<CompletableFuture<Reply>> calls = Stream.generate(
                        () -> CompletableFuture.supplyAsync(() -> portal.create(app), work -> new Thread(work).start()))
                .limit(4)
                .toList();
        assertThat(calls.stream().map(call -> call.join().expect(200).body()).distinct())
                .hasSize(1);
        assertThat(portal.credentialCount()).isEqualTo(before + 1);

        app.put("appName", "магазин");
        portal.create(app).expect(200);
        assertThat(portal.credentialCount()).isEqualTo(before + 2);
    }

    @Test
    void lateRepeatsUndoNeitherAnUpdateNorANewApproval() {
        Map<String, Object> app = Portal.app(orders);
        JsonNode first = portal.create(app).expect(200).json();
        portal.update(first, 1, orders.as("REMOVED")).expect(204);
        assertThat(portal.create(app).expect(200).json()).isEqualTo(first);
        assertThat(portal.opened(first, orders)).isEmpty();

        portal.revoke(first).expect(204);
        JsonNode second = portal.create(app).expect(200).json();
        portal.revoke(first).expect(204);
        assertThat(second).isNotEqualTo(first);
        assertThat(portal.opened(second, orders)).containsExactly(orders);
    }

    @Test
    void aCreateAfterTheSecretsAreErasedReplacesTheCredential() {
        Map<String, Object> app = Portal.app(orders);
        JsonNode first = portal.create(app).expect(200).json();
        portal.gatepass.advance(Duration.ofDays(4));
        JsonNode second = Eventually.get(() -> portal.create(app).expect(200).json(), now -> !now.equals(first));
        assertThat(portal.opened(second, orders)).containsExactly(orders);
        Eventually.holds(() -> assertThat(portal.opened(first, orders)).isEmpty());
    }

    @Test
    void anUnknownPlanOrAnApiOutsideItsPlanChangesNothing() {
        int before = portal.credentialCount();
        assertThat(Portal.error(portal.create(Portal.app(orders, new Offer(stock.stage(), "nosuch"))), 400))
                .contains("nosuch");
        assertThat(Portal.error(portal.create(Portal.app(new Offer(stock.stage(), orders.plan()))), 400))
                .contains("has no stage");
        Map<String, Object> app = Portal.app();
        app.put("apis", List.of(Map.of("id", "nosuchapi")));
        assertThat(Portal.error(portal.create(app), 400)).contains("nosuchapi");
        assertThat(portal.credentialCount()).isEqualTo(before);
        assertThat(account.accepts(account.makeKey("the owner's", orders.plan()), stock.stage()))
                .isFalse();
    }

    @Test
    void aCredentialOfTheSampleIsUpdatedAndRevoked() {
        int before = portal.credentialCount();
        JsonNode moved = portal.foreign(orders);
        JsonNode emptied = portal.foreign(orders);
        JsonNode untouched = portal.foreign(orders);
        portal.update(moved, 1, orders.as("REMOVED"), stock.as("ADDED")).expect(204);
        portal.update(emptied, 1, orders.as("REMOVED")).expect(204);
        assertThat(portal.opened(moved, orders, stock)).containsExactly(stock);
        assertThat(portal.opened(emptied, orders, stock)).isEmpty();
        Stream.of(moved, emptied, untouched, untouched)
                .forEach(credential -> portal.revoke(credential).expect(204));
        assertThat(portal.credentialCount()).isEqualTo(before);
    }

    @Test
    void aCredentialOfAnotherCatalogIsNeverAdopted() {
        String id = portal.gatepass.activate(portal.gatepass.apiId(stock.stage().externalId()), "other@example.com");
        Reply revealed = portal.gatepass.act(id, "reveal");
        int before = portal.credentialCount();
        Map<String, String> named = kind == Kind.API_KEY
                ? Map.of("apiKeyId", account.keyId(revealed.text("key")))
                : Map.of("clientId", revealed.text("clientId"));
        Portal.error(portal.revoke(Json.MAPPER.valueToTree(named)), 403);
        assertThat(portal.credentialCount()).isEqualTo(before);
    }
}
