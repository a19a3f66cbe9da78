package io.gatepass.approval;

import io.gatepass.common.Secret;
import io.gatepass.outside.Checkable;
import io.gatepass.outside.OutsideSystems;
import io.gatepass.outside.WebhookEndpoint;
import io.gatepass.settings.Settings;
import io.gatepass.settings.SettingsGroup;
import java.time.Clock;
import org.jspecify.annotations.Nullable;

/**
 * The mode that newly discovered APIs take, and the webhook that hears of each change to a subscription.
 *
 * @param webhookSecret sent as the Authorization header
 */
@SettingsGroup
public record ApprovalSettings(
        ApprovalMode mode,
        @Nullable WebhookEndpoint webhook,
        @Nullable Secret webhookSecret) implements Checkable {
    private static final String PREFIX = "CENTRAL_SUBSCRIPTIONS_APPROVAL_";

    public static final String WEBHOOK_URL = PREFIX + "WEBHOOK_URL";

    static ApprovalSettings from(Settings in) {
        ApprovalMode mode = in.choice(PREFIX + "MODE", ApprovalMode.MANUAL);
        if (mode == ApprovalMode.WEBHOOK && !in.isSet(WEBHOOK_URL)) {
            in.problem(
                    WEBHOOK_URL,
                    "is not set, but " + PREFIX + "MODE is webhook. Set it to the address that decides on requests.");
        }
        Secret secret = in.secret(PREFIX + "WEBHOOK_AUTHSECRET");
        if (secret != null && !WebhookEndpoint.isHeaderValue(secret.value())) {
            in.problem(PREFIX + "WEBHOOK_AUTHSECRET", "cannot travel in an HTTP header. Use printable ASCII.");
        }
        return new ApprovalSettings(mode, WebhookEndpoint.from(in, PREFIX + "WEBHOOK_"), secret);
    }

    @Override
    public String checkName() {
        return "approval";
    }

    /** Without a webhook there is nothing to reach. */
    @Override
    public void check(OutsideSystems systems, Clock clock) {
        if (webhook != null) {
            webhook.check();
        }
    }

    @Override
    public boolean isConfigured() {
        return webhook != null;
    }
}
