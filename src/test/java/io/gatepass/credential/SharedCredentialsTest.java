package io.gatepass.credential;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.common.Actor;
import io.gatepass.common.Ids;
import io.gatepass.gateway.CredentialType;
import io.gatepass.gateway.FakeGateway;
import io.gatepass.gateway.KeyPlacement;
import io.gatepass.gateway.Security;
import io.gatepass.subscription.Action;
import io.gatepass.subscription.Lifecycle;
import io.gatepass.subscription.Request;
import io.gatepass.subscription.Requests;
import io.gatepass.testing.Eventually;
import io.gatepass.testing.RunningGatepass;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** An application's credentials and accesses come and go independently, as the gateway sees it. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class SharedCredentialsTest {
    private static final String SLOT = "one";
    private static final Actor CATALOG = new Actor("portal");

    private final FakeGateway gateway = new FakeGateway("fake");
    private final RunningGatepass gatepass = new RunningGatepass().withBean(gateway);
    private SharedCredentials shared;
    private String holder;

    @BeforeAll
    void start() {
        gateway.publish("orders", "Orders", Security.apiKey(List.of(KeyPlacement.header("K"))));
        gateway.publish("billing", "Billing", Security.apiKey(List.of(KeyPlacement.header("K"))));
        gatepass.start().apiId("billing");
        shared = gatepass.bean(SharedCredentials.class);
    }

    @BeforeEach
    void newApplication() {
        gateway.mend();
        holder = SharedCredentials.holderId("portal", Ids.random(8));
    }

    @AfterAll
    void stop() {
        gatepass.close();
    }

    @Test
    void aCredentialOpensWhatItsApplicationHasFromTimeToTime() {
        String key = request();
        assertThat(opened(key)).isEmpty();
        String orders = subscribe("orders");
        subscribe("billing");
        assertThat(opened(key)).containsExactly("orders", "billing");
        gatepass.end(orders);
        assertThat(opened(key)).containsExactly("billing");
        shared.revoke(holder, SLOT);
        Eventually.get(() -> shared.of(holder, SLOT), Generations::isGone);
        assertThat(gateway.keysOf(holder)).isEmpty();
    }

    @Test
    void rotationCoversAllSubscriptionsAndSuspendingOneRemovesOnlyItsAccess() {
        String orders = subscribe("orders");
        subscribe("billing");
        String old = request();
        shared.rotate(holder, SLOT, Duration.ofHours(1));
        String key = settledKey();
        act(orders, Action.SUSPEND, "SUSPENDED");
        assertThat(List.of(opened(old), opened(key))).containsOnly(List.of("billing"));
        gatepass.advance(Duration.ofHours(1));
        Eventually.holds(() -> assertThat(gateway.keysOf(holder)).containsExactly(key));
        act(orders, Action.RESUME, "ACTIVE");
        assertThat(opened(key)).containsExactly("orders", "billing");
        gatepass.admin().post("/subscriptions/" + orders + "/reveal").expect(409);
    }

    @Test
    void aDisabledCredentialStaysSoThroughRotationAndNewAccess() {
        request();
        shared.setEnabled(holder, SLOT, false);
        shared.rotate(holder, SLOT, Duration.ZERO);
        String key = settledKey();
        subscribe("orders");
        assertThat(opened(key)).isEmpty();
        shared.setEnabled(holder, SLOT, true);
        assertThat(opened(settledKey())).containsExactly("orders");
    }

    @Test
    void aRotationThatFailsLeavesTheOldKeyAndNoOther() {
        subscribe("orders");
        String key = request();
        gateway.after("issue", FakeGateway::refuse);
        shared.rotate(holder, SLOT, Duration.ZERO);
        assertThat(settledKey()).isEqualTo(key);
        assertThat(shared.of(holder, SLOT).failure().orElseThrow().code()).isEqualTo("FAKE_REFUSED");
        assertThat(gateway.keysOf(holder)).containsExactly(key);
    }

    @Test
    void aKeyDoesNotOpenAnApiThatTakesAClient() {
        gateway.publish(
                "tokens",
                "Tokens",
                new Security(List.of(CredentialType.OAUTH_CLIENT), List.of(), null, List.of(), null, Map.of()));
        gatepass.apiId("tokens");
        String key = request();
        subscribe("tokens");
        subscribe("orders");
        assertThat(gateway.accepts(key, "tokens")).isFalse();
        assertThat(opened(key)).containsExactly("orders");
    }

    @Test
    void aCredentialDiesAtItsExpiry() {
        request();
        shared.expireAt(holder, SLOT, gatepass.clock.instant().plusSeconds(60));
        gatepass.advance(Duration.ofSeconds(60));
        Eventually.holds(() -> assertThat(gateway.keysOf(holder)).isEmpty());
    }

    private String request() {
        shared.request(holder, SLOT, "fake", List.of(CredentialType.API_KEY));
        return settledKey();
    }

    private String settledKey() {
        Credential current = Eventually.get(() -> shared.of(holder, SLOT), Generations::isSettled)
                .current()
                .orElseThrow();
        return gatepass.bean(SecretStore.class)
                .read(current.id())
                .orElseThrow()
                .key()
                .value();
    }

    private String subscribe(String api) {
        String id = gatepass.bean(Requests.class)
                .submit(
                        new Request(
                                "portal",
                                holder + api,
                                "fake-" + api,
                                holder,
                                null,
                                null,
                                null,
                                null,
                                Request.Standing.APPROVED),
                        CATALOG)
                .id();
        gatepass.awaitState(id, "ACTIVE");
        return id;
    }

    private void act(String id, Action action, String state) {
        gatepass.bean(Lifecycle.class).act(id, action, CATALOG, null);
        gatepass.awaitState(id, state);
    }

    private List<String> opened(String key) {
        return Stream.of("orders", "billing")
                .filter(api -> gateway.accepts(key, api))
                .toList();
    }
}
