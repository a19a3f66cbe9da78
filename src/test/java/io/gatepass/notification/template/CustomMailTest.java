package io.gatepass.notification.template;

import static io.gatepass.notification.template.Templates.N;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.gateway.FakeGateway;
import io.gatepass.gateway.KeyPlacement;
import io.gatepass.gateway.Security;
import io.gatepass.testing.Mailbox;
import io.gatepass.testing.RunningGatepass;
import io.gatepass.testing.WebhookReceiver;
import java.util.List;
import org.junit.jupiter.api.Test;

class CustomMailTest {
    @Test
    void theOperatorsWordsReachTheMailboxAndTheWebhook() throws Exception {
        var gateway = new FakeGateway("fake");
        try (var mailbox = new Mailbox();
                var webhook = new WebhookReceiver();
                var gatepass = new RunningGatepass()) {
            gatepass.with(mailbox.settings())
                    .with(webhook.settings())
                    .with(N + "SMTP_SUBSCRIBE_SUBJECT", "Olá 日本語 {{.Key}}\r\nBcc: other@example.com")
                    .with(N + "SUBSCRIBE_BODY", "<p>${catalogItemName} für {{.Email}}</p>{{.AuthTemplate}}")
                    .with(N + "SMTP_SUBSCRIBE_APIKEYS", "${keyHeaderName}=<b>{{.Key}}</b>")
                    .with(N + "UNSUBSCRIBE_SUBJECT", "Bye")
                    .with(N + "SMTP_UNSUBSCRIBE_BODY", "${action} ${catalogItemName}")
                    .withBean(gateway)
                    .start();
            gateway.publish("orders", "<Orders>", Security.apiKey(List.of(KeyPlacement.header("X-Key"))));
            String id = gatepass.activate(gatepass.apiId("orders"), "dev@example.com");
            String key = gateway.keysOf(id).get(0);
            String auth = "X-Key=<b>" + key + "</b>";

            Mailbox.Mail mail = mailbox.await("dev@example.com", "Olá 日本語 {{.Key}} Bcc: other@example.com");
            assertThat(mail.raw().getHeader("Bcc")).isNull();
            assertThat(mail.html()).isEqualTo("<p>&lt;Orders&gt; für dev@example.com</p>" + auth);
            assertThat(mail.text()).isEqualToNormalizingNewlines("<Orders> für dev@example.com\n\nX-Key=" + key + "\n");
            assertThat(webhook.await(id, "subscribed").text("authtemplate")).isEqualTo(auth);

            gatepass.end(id);
            assertThat(mailbox.await("dev@example.com", "Bye").html()).isEqualTo("UNSUBSCRIBED &lt;Orders&gt;");
        }
    }
}
