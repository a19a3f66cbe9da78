package io.gatepass.notification.webhook;

import io.gatepass.notification.Event;
import io.gatepass.notification.EventSwitches;
import io.gatepass.outside.Checkable;
import io.gatepass.outside.OutsideSystems;
import io.gatepass.outside.WebhookEndpoint;
import io.gatepass.settings.Settings;
import io.gatepass.settings.SettingsGroup;
import java.time.Clock;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Where notifications are posted, and in which form.
 *
 * @param signer null when they go unsigned
 */
@SettingsGroup
record WebhookSettings(
        WebhookEndpoint endpoint,
        Encoding encoding,
        @Nullable Signer signer,
        Set<Event> disabledEvents) implements Checkable, EventSwitches {
    private static final String PREFIX = "CENTRAL_SUBSCRIPTIONS_NOTIFICATIONS_WEBHOOK_";

    enum Encoding {
        BASE64,
        JSON
    }

    static @Nullable WebhookSettings from(Settings all) {
        Settings in = all.when(all.isSet(PREFIX + "URL"), PREFIX + "URL is not set");
        WebhookEndpoint endpoint = WebhookEndpoint.from(in, PREFIX);
        Encoding encoding = in.choice(PREFIX + "ENCODING", Encoding.BASE64);
        Signer signer = Signer.from(in, PREFIX + "SECRET");
        Set<Event> disabled = EventSwitches.read(in, PREFIX);
        return endpoint == null ? null : new WebhookSettings(endpoint, encoding, signer, disabled);
    }

    @Override
    public String channel() {
        return "webhook";
    }

    @Override
    public String checkName() {
        return channel();
    }

    @Override
    public void check(OutsideSystems systems, Clock clock) {
        endpoint.check();
    }
}
