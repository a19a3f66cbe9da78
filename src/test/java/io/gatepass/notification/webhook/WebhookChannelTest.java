package io.gatepass.notification.webhook;

import static io.gatepass.testing.WebhookReceiver.WEBHOOK;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.standardwebhooks.Webhook;
import com.standardwebhooks.exceptions.WebhookVerificationException;
import io.gatepass.common.Hashes;
import io.gatepass.common.Json;
import io.gatepass.gateway.FakeGateway;
import io.gatepass.gateway.KeyPlacement;
import io.gatepass.gateway.Security;
import io.gatepass.settings.LoadedSettings;
import io.gatepass.settings.Variables;
import io.gatepass.testing.Eventually;
import io.gatepass.testing.RunningGatepass;
import io.gatepass.testing.WebhookReceiver;
import java.time.Duration;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WebhookChannelTest {
    private static final String APPROVAL = "CENTRAL_SUBSCRIPTIONS_APPROVAL_WEBHOOK_";
    private static final String SECRET =
            "whsec_" + Base64.getEncoder().encodeToString(Hashes.sha256("a test's secret"));

    @ParameterizedTest
    @CsvSource({"json,event", "base64,$content"})
    void bothWebhooksGetTheirHeadersAndTheOfficialLibraryVerifiesTheNotification(String encoding, String field)
            throws Exception {
        var gateway = new FakeGateway("fake");
        gateway.publish("orders", "Bücher 鍵", Security.apiKey(List.of(KeyPlacement.header("X-Key"))));
        try (var webhook = new WebhookReceiver();
                var approver = new WebhookReceiver();
                var gatepass = new RunningGatepass()) {
            gatepass.with(webhook.settings())
                    .with(WEBHOOK + "ENCODING", encoding)
                    .with(WEBHOOK + "SECRET", SECRET)
                    .with(WEBHOOK + "HEADERS", "Header=contentType,Value=application/json, Header=X-Team,Value=a, b=c")
                    .with(APPROVAL + "URL", approver.url())
                    .with(APPROVAL + "HEADERS", "X-Team,Value=approvers")
                    .withBean(gateway);
            // An event from an hour ago shows that the signature's time is the attempt's.
            gatepass.clock.advance(Duration.ofHours(-1));
            webhook.answer(503);
            String id = gatepass.start().activate(gatepass.apiId("orders"), "dev@example.com");
            Eventually.holds(() -> assertThat(webhook.calls()).isNotEmpty());
            gatepass.stop();
            gatepass.clock.advance(Duration.ofHours(1));
            webhook.answer(200);
            gatepass.start();

            WebhookReceiver.Call call = webhook.await(id, "subscribed");
            assertThat(Json.MAPPER.readTree(call.body()).has(field)).isTrue();
            assertThat(gateway.accepts(call.text("key"), "orders")).isTrue();
            assertThat(call.headers())
                    .containsEntry("X-Team", "a, b=c")
                    .containsEntry("contentType", "application/json")
                    .containsEntry("Content-Type", "application/json");
            verify(call, call.body());
            assertThatThrownBy(() -> verify(call, call.body() + " ")).isInstanceOf(WebhookVerificationException.class);
            Eventually.holds(() -> assertThat(approver.calls())
                    .isNotEmpty()
                    .allMatch(told -> "approvers".equals(told.headers().get("X-Team"))));
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "SECRET|whsec_c2hvcnQ=",
                "SECRET|whsec_this is not base64, however long it may be",
                "SECRET|bG9uZyBlbm91Z2gsIGJ1dCB3aXRob3V0IGEgcHJlZml4",
                "HEADERS|X-Key: s3cret",
                "HEADERS|Header=Transfer-Encoding,Value=chunked",
                "DISABLEDEVENTS|subscribed,everything"
            })
    void aWrongSettingStopsStartUpWithoutBeingQuoted(String name, String value) {
        var variables = Variables.of(Map.of(WEBHOOK + "URL", "http://127.0.0.1/hook", WEBHOOK + name, value));
        assertThat(LoadedSettings.from(variables).findings().problems())
                .singleElement()
                .asString()
                .startsWith(WEBHOOK + name)
                .doesNotContain(value);
    }

    private static void verify(WebhookReceiver.Call call, String body) throws Exception {
        Map<String, List<String>> headers = new HashMap<>();
        call.headers().forEach((name, value) -> headers.put(name, List.of(value)));
        new Webhook(SECRET).verify(body, java.net.http.HttpHeaders.of(headers, (name, value) -> true));
    }
}
