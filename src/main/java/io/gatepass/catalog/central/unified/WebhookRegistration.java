package io.gatepass.catalog.central.unified;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatepass.approval.ApprovalSettings;
import io.gatepass.catalog.central.ApiServer;
import io.gatepass.catalog.central.CentralFault;
import io.gatepass.catalog.central.CentralSettings;
import io.gatepass.catalog.central.Resources;
import io.gatepass.common.Secret;
import io.gatepass.outside.Fault;
import io.gatepass.outside.WebhookEndpoint;
import java.util.Base64;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Registers the approval webhook and its secret, once after each start. Central is the one who calls it. */
@Component
@ConditionalOnBean(CentralSettings.Unified.class)
final class WebhookRegistration {
    static final String NAME = "subscriptionwebhook";
    private static final String SECRETS = "secrets";
    private static final String KEY = "webhookAuthKey";

    private final ApprovalSettings approval;
    private final ApiServer server;
    private boolean registered;

    WebhookRegistration(ApprovalSettings approval, ApiServer server) {
        this.approval = approval;
        this.server = server;
    }

    /** Returns whether there is a webhook. Writes only what differs. */
    synchronized boolean ensure() {
        WebhookEndpoint endpoint = approval.webhook();
        if (endpoint != null && !registered) {
            try {
                register(endpoint, approval.webhookSecret());
            } catch (Fault fault) {
                // Central's reason for a refusal may quote what it was sent.
                throw fault.code() == CentralFault.CENTRAL_REFUSED
                        ? Fault.refusal(
                                fault.code(),
                                "Amplify Central refused " + ApprovalSettings.WEBHOOK_URL
                                        + ", its headers or its secret.")
                        : fault;
            }
            registered = true;
        }
        return registered;
    }

    private void register(WebhookEndpoint endpoint, @Nullable Secret secret) {
        ObjectNode webhook = server.resource("Webhook", NAME, "Subscription approval webhook");
        ObjectNode spec = webhook.withObjectProperty("spec")
                .put("enabled", true)
                .put("url", endpoint.url().toString());
        endpoint.headers().forEach(spec.putObject("headers")::put);
        if (secret != null) {
            store(secret);
            spec.putObject("auth").putObject("secret").put("name", NAME).put("key", KEY);
        }
        server.ensure("webhooks", webhook);
    }

    private void store(Secret secret) {
        ObjectNode wanted = server.resource("Secret", NAME, "Secret of the subscription approval webhook");
        wanted.withObject("/spec/data")
                .put(KEY, Base64.getEncoder().encodeToString(secret.value().getBytes(UTF_8)));
        Optional<JsonNode> existing = server.read(SECRETS, NAME);
        if (existing.isEmpty()) {
            server.create(SECRETS, wanted);
        } else if (!Resources.covers(existing.get().path("spec"), wanted.path("spec"))) {
            server.replace(SECRETS, wanted);
        }
    }
}
