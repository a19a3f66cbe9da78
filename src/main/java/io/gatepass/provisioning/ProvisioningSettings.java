package io.gatepass.provisioning;

import io.gatepass.settings.Settings;
import io.gatepass.settings.SettingsGroup;
import java.time.Duration;

/** How long an outage may delay a subscription before it is shown as failed. */
@SettingsGroup
record ProvisioningSettings(Duration deadline) {
    static ProvisioningSettings from(Settings in) {
        return new ProvisioningSettings(in.duration("GATEPASS_PROVISIONING_DEADLINE", "1h"));
    }
}
