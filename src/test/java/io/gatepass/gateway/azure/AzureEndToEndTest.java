package io.gatepass.gateway.azure;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.testing.Eventually;
import io.gatepass.testing.Logs;
import io.gatepass.testing.RunningGatepass;
import io.gatepass.testing.TestClock;
import io.gatepass.testing.WebhookReceiver;
import java.util.List;
import org.junit.jupiter.api.Test;

class AzureEndToEndTest {
    @Test
    void anApprovedRequestBringsAKeyThroughTroubleThatWorksUntilItsOwnerUnsubscribes() {
        var clock = new TestClock();
        try (var azure = new FakeAzure(clock);
                var webhook = new WebhookReceiver();
                var gatepass = new RunningGatepass(clock)) {
            String orders = azure.publish("orders");
            String billing = azure.publish("billing");
            gatepass.with(azure.settings()).with(webhook.settings()).start();
            String apiId = gatepass.apiId(orders);
            gatepass.apiId(billing);
            assertThat(gatepass.admin().get("/apis/" + apiId).expect(200).body())
                    .contains(FakeService.GATEWAY + "/" + orders)
                    .doesNotContain(FakeApi.BACKEND);

            azure.arm.loseReply("PUT /subscriptions/.*");
            azure.signIn.expireTokens();
            String id = gatepass.activate(apiId, "dev@example.com");
            String key = webhook.await(id, "subscribed").text("key");
            assertThat(webhook.await(id, "subscribed").text("KeyName")).isEqualTo("Ocp-Apim-Subscription-Key");
            assertThat(azure.accepts(key, orders)).isTrue();
            assertThat(azure.accepts(key, billing)).isFalse();
            assertThat(azure.subscriptionCount()).isOne();

            azure.loseService();
            gatepass.scan();
            Eventually.holds(() -> assertThat(Logs.with("Scan of gateway azure failed", "AZURE_SERVICE_MISSING"))
                    .isNotEmpty());
            assertThat(gatepass.admin().get("/apis").each("externalId")).containsExactlyInAnyOrder(orders, billing);
            azure.restoreService();

            gatepass.end(id);
            assertThat(azure.accepts(key, orders)).isFalse();
            assertThat(azure.subscriptionCount()).isZero();
            assertThat(List.of(key, FakeSignIn.SECRET, "Bearer token-", "sig=signed"))
                    .allSatisfy(secret -> assertThat(Logs.with(secret)).isEmpty());
        }
    }
}
