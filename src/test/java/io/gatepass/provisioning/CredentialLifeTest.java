package io.gatepass.provisioning;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.common.Actor;
import io.gatepass.gateway.FakeGateway;
import io.gatepass.subscription.Request;
import io.gatepass.subscription.Requests;
import io.gatepass.testing.Client;
import io.gatepass.testing.Eventually;
import io.gatepass.testing.Mailbox;
import io.gatepass.testing.RunningGatepass;
import io.gatepass.testing.WebhookReceiver;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** Rotation, suspension and expiry, as the gateway and the subscriber see them. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class CredentialLifeTest {
    private static final String DEV = "dev@example.com";

    private final FakeGateway gateway = new FakeGateway("fake");

    @AutoClose
    private final WebhookReceiver webhook = new WebhookReceiver();

    @AutoClose
    private final Mailbox mailbox = new Mailbox();

    @AutoClose
    private final RunningGatepass gatepass = new RunningGatepass()
            .withBean(gateway)
            .with(webhook.settings())
            .with(mailbox.settings())
            .with("GATEPASS_SUBSCRIPTION_LIFETIME", "100d")
            .with("GATEPASS_ROTATION_INTERVAL", "60d");

    private Client consumer;
    private String api;
    private String id;
    private String first;

    @BeforeAll
    void start() {
        consumer = gatepass.start().consumer(DEV);
        api = gateway.publish();
    }

    @BeforeEach
    void subscribe() {
        gateway.mend();
        id = gatepass.activate(gatepass.apiId(api), DEV);
        first = webhook.await(id, "subscribed").text("key");
    }

    @Test
    void bothKeysWorkDuringTheOverlapAndThenTheOldOneDiesAcrossARestart() {
        consumer.post(route("rotate")).expect(200);
        WebhookReceiver.Call rotated = webhook.await(id, "rotated");
        assertThat(accepted()).containsExactlyInAnyOrder(first, rotated.text("key"));
        assertThat(consumer.post(route("reveal")).expect(200).text("generation"))
                .isEqualTo("2")
                .isEqualTo(rotated.text("generation"));
        Eventually.holds(
                () -> assertThat(mailbox.to(DEV)).anyMatch(mail -> mail.text().contains(rotated.text("key"))));
        gatepass.start().advance(Duration.ofHours(24));
        Eventually.holds(() -> assertThat(gateway.keysOf(id)).containsExactly(rotated.text("key")));
        assertThat(consumer.get(route("history")).items())
                .anyMatch(entry -> entry.path("action").asString().equals("rotate")
                        && entry.path("actor").asString().equals(DEV));
    }

    @Test
    void aRotationUnderWayTakesAShorterOverlapButNoLongerOne() {
        var answer = new CompletableFuture<Void>();
        gateway.after("issue", answer::join);
        try {
            consumer.post(route("rotate")).expect(200);
            Eventually.holds(() -> assertThat(gateway.keysOf(id)).hasSize(2));
            consumer.post(route("rotate"), Map.of("overlap", "0")).expect(200);
            consumer.post(route("rotate"), Map.of("overlap", "7d")).expect(200);
        } finally {
            answer.complete(null);
        }

        WebhookReceiver.Call rotated = webhook.await(id, "rotated");
        assertThat(rotated.text("message")).contains("stops working now");
        Eventually.holds(() -> assertThat(gateway.keysOf(id)).containsExactly(rotated.text("key")));
    }

    @Test
    void aGenerationThatDiedDuringASuspensionDoesNotReturn() {
        gatepass.admin().post(route("rotate"), Map.of("overlap", "1h")).expect(200);
        String second = webhook.await(id, "rotated").text("key");
        assertThat(gatepass.act(id, "suspend").text("pending")).isEqualTo("suspend");
        webhook.await(id, "suspended");
        assertThat(accepted()).isEmpty();
        gatepass.admin().post(route("rotate")).expect(409);
        gatepass.clock.advance(Duration.ofHours(1));
        gatepass.act(id, "resume");
        webhook.await(id, "resumed");
        assertThat(accepted()).containsExactly(second);
    }

    @Test
    void suspendedIsShownOnlyOnceTheGatewayHasConfirmedIt() {
        gateway.before("setEnabled", FakeGateway::down);
        gatepass.act(id, "suspend");
        assertThat(Eventually.get(
                                () -> gatepass.subscription(id),
                                now -> now.text("error/code").equals("FAKE_DOWN"))
                        .text("state"))
                .isEqualTo("ACTIVE");
        gateway.mend();
        gatepass.advance(Duration.ofSeconds(5));
        gatepass.awaitState(id, "SUSPENDED");
        assertThat(accepted()).isEmpty();
    }

    @Test
    void onlyAdminsSuspendResumeAndExtendAndTheOverlapHasLimits() {
        Stream.of("suspend", "resume")
                .forEach(action -> consumer.post(route(action)).expect(403));
        consumer.post(route("extend"), "{\"expiresAt\":null}").expect(403);
        Stream.of("31d", "-1h", "soon")
                .forEach(overlap -> assertThat(consumer.post(route("rotate"), Map.of("overlap", overlap))
                                .expect(400)
                                .text("field"))
                        .isEqualTo("overlap"));
        assertThat(accepted()).containsExactly(first);
    }

    @Test
    void aCatalogThatTakesNoNewSecretIsNotRotatedFromHere() {
        String outside = gatepass.bean(Requests.class)
                .submit(
                        new Request(
                                "portal",
                                id,
                                gatepass.apiId(api),
                                null,
                                null,
                                null,
                                null,
                                null,
                                Request.Standing.APPROVED),
                        Actor.GATEPASS)
                .id();
        gatepass.awaitState(outside, "ACTIVE");
        gatepass.admin().post("/subscriptions/" + outside + "/rotate").expect(409);
        gatepass.advance(Duration.ofDays(61));
        assertThat(webhook.await(id, "rotated").text("key")).isIn(accepted());
        assertThat(gatepass.admin()
                        .get("/subscriptions/" + outside + "/history")
                        .each("action"))
                .doesNotContain("rotate");
    }

    @Test
    void oneWarningGoesOutEvenAfterADowntimeAndAnExtensionMovesTheEnd() {
        gatepass.stop();
        gatepass.clock.advance(Duration.ofDays(95));
        gatepass.start();
        webhook.await(id, "expiring");
        gatepass.admin()
                .post(
                        route("extend"),
                        Map.of(
                                "expiresAt",
                                gatepass.clock
                                        .instant()
                                        .plus(Duration.ofDays(20))
                                        .toString()))
                .expect(200);
        gatepass.advance(Duration.ofDays(10));
        webhook.await(id, "extended");
        Eventually.holds(() -> assertThat(accepted()).isNotEmpty());
        gatepass.advance(Duration.ofDays(11));
        assertThat(webhook.await(id, "unsubscribed").text("message")).contains("expired");
        assertThat(gateway.keysOf(id)).isEmpty();
        assertThat(webhook.about(id)).map(call -> call.text("event")).containsOnlyOnce("expiring");
    }

    private String route(String action) {
        return "/subscriptions/" + id + "/" + action;
    }

    private List<String> accepted() {
        return gateway.keysOf(id).stream()
                .filter(key -> gateway.accepts(key, api))
                .toList();
    }
}
