package io.gatepass.gateway.aws;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.common.Secret;
import io.gatepass.gateway.ApiRef;
import io.gatepass.gateway.IssuedCredential;
import io.gatepass.testing.Client;
import io.gatepass.testing.Eventually;
import io.gatepass.testing.Logs;
import io.gatepass.testing.Mailbox;
import io.gatepass.testing.Reply;
import io.gatepass.testing.RunningGatepass;
import io.gatepass.testing.WebhookReceiver;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The whole daemon on a stand-in for an AWS account, with mail and a webhook. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class AwsEndToEnd {
    @AutoClose
    final Mailbox mailbox = new Mailbox();

    @AutoClose
    final WebhookReceiver webhook = new WebhookReceiver();

    final RunningGatepass gatepass = new RunningGatepass();
    private AwsAccount account;

    abstract AwsAccount openAccount();

    @BeforeAll
    void start() {
        account = openAccount();
        gatepass.with(account.settings())
                .with(mailbox.settings())
                .with(webhook.settings())
                .start();
    }

    @AfterAll
    void stop() {
        gatepass.close();
    }

    @Test
    void anApprovedRequestBringsAKeyThatWorksUntilItsOwnerUnsubscribes() {
        ApiRef orders = account.publish("orders");
        Client consumer = gatepass.consumer("dev@example.com");
        int keysBefore = account.keyCount();
        String id = consumer.post(
                        "/subscriptions",
                        Map.of("apiId", gatepass.apiId(orders.externalId()), "email", "dev@example.com"))
                .expect(201)
                .text("id");
        assertThat(account.keyCount()).isEqualTo(keysBefore);

        gatepass.act(id, "approve");

        String key = deliveredKey(id);
        Eventually.holds(() -> assertThat(mailbox.to("dev@example.com"))
                .anySatisfy(mail -> assertThat(mail.text())
                        .contains(
                                key, "x-api-key", orders.externalId() + ".execute-api.eu-west-1.amazonaws.com/prod")));
        assertThat(account.accepts(key, orders)).isTrue();

        consumer.post("/subscriptions/" + id + "/unsubscribe").expect(200);

        webhook.await(id, "unsubscribed");
        assertThat(account.accepts(key, orders)).isFalse();
        assertThat(account.keyCount()).isEqualTo(keysBefore);
        assertThat(Logs.with(key)).isEmpty();
    }

    @Test
    void aChosenPlanHasTheStageForAsLongAsASubscriptionNeedsIt() {
        ApiRef stock = account.publish("stock");
        String plan = account.makePlan("partners");
        String apiId = gatepass.apiId(stock.externalId());
        String first = approved(apiId, "partners");
        gatepass.awaitState(first, "ACTIVE");
        String second = approved(apiId, plan);
        String key = deliveredKey(second);

        gatepass.end(first);
        assertThat(account.accepts(key, stock)).isTrue();
        gatepass.end(second);

        assertThat(account.accepts(account.makeKey("the owner's", plan), stock)).isFalse();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aClientArrivesWithItsTokenUrlByMailWebhookAndReveal(boolean needsKey) {
        ApiRef api = account.publishBehindCognito("tokens", needsKey);
        String address = api.externalId() + "@example.com";
        String id = gatepass.activate(gatepass.apiId(api.externalId()), address);

        Reply revealed = gatepass.act(id, "reveal");
        String clientId = revealed.text("clientId");
        String secret = revealed.text("clientSecret");
        var client = new IssuedCredential(Map.of(), null, clientId, new Secret(secret));
        assertThat(account.acceptsClient(client, api)).isTrue();
        assertThat(revealed.text("tokenUrl")).isEqualTo(AwsAccount.TOKEN_URL);
        assertThat(account.accepts(revealed.json().path("key").asString(""), api))
                .isEqualTo(needsKey);

        var posted = webhook.await(id, "subscribed");
        assertThat(Stream.of("clientID", "clientSecret", "tokenUrl").map(posted::text))
                .containsExactly(clientId, secret, AwsAccount.TOKEN_URL);
        Eventually.holds(() -> assertThat(mailbox.to(address))
                .anySatisfy(mail ->
                        assertThat(mail.text()).contains(clientId, secret, AwsAccount.TOKEN_URL, "scope=tokens/read")));

        gatepass.end(id);
        assertThat(account.acceptsClient(client, api)).isFalse();
        assertThat(Logs.with(secret)).isEmpty();
    }

    String approved(String apiId, String target) {
        String id = gatepass.admin()
                .post("/subscriptions", Map.of("apiId", apiId, "email", "partner@example.com", "target", target))
                .expect(201)
                .text("id");
        gatepass.act(id, "approve");
        return id;
    }

    String deliveredKey(String subscriptionId) {
        gatepass.awaitState(subscriptionId, "ACTIVE");
        return webhook.await(subscriptionId, "subscribed").text("key");
    }
}
