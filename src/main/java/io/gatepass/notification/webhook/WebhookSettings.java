package io.gatepass.notification.webhook;

import io.gatepass.outside.WebhookEndpoint;
import io.gatepass.settings.Settings;
import io.gatepass.settings.SettingsGroup;
import org.jspecify.annotations.Nullable;

/** Where notifications are posted, and in which form. */
@SettingsGroup
record WebhookSettings(WebhookEndpoint endpoint, Encoding encoding) {
    private static final String PREFIX = "CENTRAL_SUBSCRIPTIONS_NOTIFICATIONS_WEBHOOK_";

    enum Encoding {
        BASE64,
        JSON
    }

    static @Nullable WebhookSettings from(Settings all) {
        Settings in = all.when(all.isSet(PREFIX + "URL"));
        WebhookEndpoint endpoint = WebhookEndpoint.from(in, PREFIX);
        Encoding encoding = in.choice(PREFIX + "ENCODING", Encoding.BASE64);
        return endpoint == null ? null : new WebhookSettings(endpoint, encoding);
    }
}
