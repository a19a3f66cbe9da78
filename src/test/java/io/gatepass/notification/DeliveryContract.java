package io.gatepass.notification;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.common.Ids;
import io.gatepass.gateway.FakeGateway;
import io.gatepass.gateway.KeyPlacement;
import io.gatepass.gateway.Security;
import io.gatepass.testing.Eventually;
import io.gatepass.testing.Mailbox;
import io.gatepass.testing.RunningGatepass;
import io.gatepass.testing.WebhookReceiver;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.springframework.jdbc.core.simple.JdbcClient;
import tools.jackson.databind.JsonNode;

/** No credential is lost on the way, and none is kept or sent for longer than it should be. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class DeliveryContract {
    private final FakeGateway gateway = new FakeGateway("fake");
    private final Mailbox mailbox = new Mailbox();
    private final WebhookReceiver webhook = new WebhookReceiver();
    private RunningGatepass gatepass;
    private String apiId;
    private String dev;

    abstract Map<String, String> database();

    @BeforeAll
    void start() {
        gatepass = new RunningGatepass()
                .with(database())
                .with(mailbox.settings())
                .with(webhook.settings())
                .withBean(gateway)
                .start();
        gateway.publish("orders", "<b>Bücher</b> ${x} & 'co'", Security.apiKey(List.of(KeyPlacement.header("X-Key"))));
        apiId = gatepass.apiId("orders");
    }

    @BeforeEach
    void reset() {
        dev = Ids.random(8) + "@example.com";
        gateway.mend();
        recover();
    }

    @AfterAll
    void stop() {
        gatepass.close();
        mailbox.close();
        webhook.close();
    }

    @Test
    void theMailHasTheKeyAndACurlLineInBothPartsAndNamesStayText() {
        String id = gatepass.activate(apiId, dev);
        Mailbox.Mail mail = mailbox.await(dev, "Subscription Notification");
        String key = gateway.keysOf(id).get(0);
        assertThat(mail.text())
                .contains("curl -H 'X-Key: " + key + "' 'https://api.example.com/orders'", "<b>Bücher</b> ${x} & 'co'");
        assertThat(mail.html())
                .contains(key, "curl -H", "&lt;b&gt;Bücher&lt;/b&gt; ${x} &amp;")
                .doesNotContain("<b>Bücher");
    }

    @Test
    void theWebhookGetsTheVendorsFieldsInBase64() {
        String id = gatepass.activate(apiId, dev);
        WebhookReceiver.Call call = webhook.await(id, "subscribed");
        String key = gateway.keysOf(id).get(0);
        assertThat(call.body()).startsWith("{\"$content-type\":\"application/octet-stream\",\"$content\":\"");
        assertThat(Stream.of(
                                "action",
                                "generation",
                                "catalogItemId",
                                "email",
                                "key",
                                "keyHeaderName",
                                "KeyName",
                                "KeyLocation",
                                "isAPIKey")
                        .map(call::text))
                .containsExactly("ACTIVE", "1", apiId, dev, key, "X-Key", "X-Key", "header", "true");
        assertThat(call.text("authtemplate")).contains("<b>" + key + "</b>");
        assertThat(call.text("catalogItemUrl")).isEqualTo(gatepass.anonymous().base() + "/apis/" + apiId);
    }

    @Test
    void aRejectionsReasonReachesTheSubscriber() {
        String id = gatepass.request(apiId, dev);
        gatepass.admin()
                .post("/subscriptions/" + id + "/reject", Map.of("reason", "Ask <your> lead"))
                .expect(200);
        assertThat(mailbox.await(dev, "Subscription Rejected Notification").html())
                .contains("Ask &lt;your&gt; lead");
        assertThat(webhook.await(id, "rejected").text("message")).isEqualTo("Ask <your> lead");
    }

    @Test
    void bothFailuresAndTheEndAreTold() {
        gateway.before("issue", FakeGateway::refuse);
        gateway.before("release", FakeGateway::refuse);
        String id = gatepass.request(apiId, dev);
        gatepass.act(id, "approve");
        assertThat(mailbox.await(dev, "Subscription Failed Notification").text())
                .contains("The fake gateway refuses.");
        gatepass.act(id, "unsubscribe");
        mailbox.await(dev, "Subscription Removal Failed Notification");
        gateway.mend();
        recover();
        mailbox.await(dev, "Subscription Removal Notification");
        webhook.await(id, "unsubscribed");
        assertThat(webhook.about(id))
                .map(call -> call.text("event"))
                .containsExactly("subscribe_failed", "unsubscribe_failed", "unsubscribed");
    }

    @Test
    void aFailingWebhookDelaysNoMailAndGetsTheKeyAfterARestartUnderOneId() {
        String id = activateWhileWebhookFails();
        mailbox.await(dev, "Subscription Notification");
        gatepass.start();
        recover();
        assertThat(gateway.accepts(webhook.await(id, "subscribed").text("key"), "orders"))
                .isTrue();
        assertThat(webhook.calls().stream()
                        .filter(call -> call.text("subscriptionId").equals(id))
                        .map(call -> call.headers().get("webhook-id"))
                        .toList())
                .hasSizeGreaterThan(1)
                .containsOnly(viaWebhook(id).path("id").asString());
        assertThat(mailbox.to(dev)).hasSize(1);
    }

    @Test
    void afterThreeDaysItWaitsForAManualRetryAndTheSecretWithIt() {
        String id = activateWhileWebhookFails();
        gatepass.advance(Duration.ofHours(73));
        Eventually.holds(
                () -> assertThat(viaWebhook(id).path("state").asString()).isEqualTo("FAILED"));
        assertThat(gatepass.metric("gatepass_notifications{state=\"FAILED\"}")).isEqualTo(1);
        gatepass.admin().post("/subscriptions/" + id + "/reveal").expect(410);
        recover();
        String retry = "/notifications/" + viaWebhook(id).path("id").asString() + "/retry";
        gatepass.admin().post(retry).expect(200);
        assertThat(gateway.accepts(webhook.await(id, "subscribed").text("key"), "orders"))
                .isTrue();
        Eventually.holds(() -> assertThat(storedSecret(id)).isNull());
        gatepass.admin().post(retry).expect(409);
    }

    @Test
    void aRevokedCredentialIsNotSent() {
        String id = activateWhileWebhookFails();
        gatepass.end(id);
        recover();
        webhook.await(id, "unsubscribed");
        assertThat(webhook.about(id)).hasSize(1);
        assertThat(viaWebhook(id).path("state").asString()).isEqualTo("DROPPED");
        assertThat(storedSecret(id)).isNull();
    }

    @Test
    void theSecretIsStoredEncryptedUntilItIsDeliveredAndRevealed() {
        String id = gatepass.activate(apiId, dev);
        Eventually.holds(() -> assertThat(gatepass.admin()
                        .get("/notifications?subscriptionId=" + id)
                        .each("state"))
                .containsExactly("DELIVERED", "DELIVERED"));
        assertThat(storedSecret(id))
                .isNotNull()
                .doesNotContain(gateway.keysOf(id).get(0));
        assertThat(IntStream.range(0, 6)
                        .parallel()
                        .map(n -> gatepass.admin()
                                .post("/subscriptions/" + id + "/reveal")
                                .status())
                        .sorted())
                .containsExactly(200, 410, 410, 410, 410, 410);
        assertThat(storedSecret(id)).isNull();
    }

    private String activateWhileWebhookFails() {
        webhook.answer(503);
        String id = gatepass.activate(apiId, dev);
        Eventually.holds(
                () -> assertThat(viaWebhook(id).at("/error/code").asString("")).isEqualTo("WEBHOOK_REFUSED"));
        return id;
    }

    private JsonNode viaWebhook(String id) {
        return gatepass.admin().get("/notifications?subscriptionId=" + id).items().stream()
                .filter(item -> item.path("channel").asString().equals("webhook"))
                .findFirst()
                .orElseThrow();
    }

    private String storedSecret(String id) {
        return gatepass.bean(JdbcClient.class)
                .sql("select secret from credentials where holder_id = ?")
                .param(id)
                .query(String.class)
                .list()
                .get(0);
    }

    private void recover() {
        webhook.answer(200);
        gatepass.advance(Duration.ofSeconds(10));
    }
}
