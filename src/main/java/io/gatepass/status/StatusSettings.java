package io.gatepass.status;

import io.gatepass.settings.Settings;
import io.gatepass.settings.SettingsGroup;
import java.time.Duration;

/**
 * How the status is watched.
 *
 * @param grace how long after the start a failing check is not yet logged
 */
@SettingsGroup
record StatusSettings(Duration grace, Duration interval) {
    static StatusSettings from(Settings in) {
        return new StatusSettings(
                in.duration("STATUS_HEALTHCHECKPERIOD", "3m"), in.duration("STATUS_HEALTHCHECKINTERVAL", "30s"));
    }
}
