package io.gatepass.drift;

import io.gatepass.settings.Settings;
import io.gatepass.settings.SettingsGroup;
import java.time.Duration;

/** How often gateways are compared, and what follows. */
@SettingsGroup
record DriftSettings(Duration interval, Mode mode) {
    enum Mode {
        REPORT,
        REPAIR
    }

    static DriftSettings from(Settings in) {
        return new DriftSettings(
                in.duration("GATEPASS_RECONCILE_INTERVAL", "10m"), in.choice("GATEPASS_RECONCILE_MODE", Mode.REPORT));
    }
}
