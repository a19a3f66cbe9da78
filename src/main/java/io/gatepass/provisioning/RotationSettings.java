package io.gatepass.provisioning;

import io.gatepass.common.Durations;
import io.gatepass.settings.Settings;
import io.gatepass.settings.SettingsGroup;
import java.time.Duration;
import java.util.Optional;

/**
 * When credentials are replaced.
 *
 * @param interval the age at which a credential is rotated unasked; zero is never
 * @param overlap how long the old one goes on working, unless the one who asks says otherwise
 */
@SettingsGroup
public record RotationSettings(Duration interval, Duration overlap) {
    public static final String OVERLAPS = "a duration from 0 to 30d, such as 24h";
    private static final Duration LONGEST_OVERLAP = Duration.ofDays(30);

    static RotationSettings from(Settings in) {
        return new RotationSettings(
                in.parsed(
                        "GATEPASS_ROTATION_INTERVAL", "0", "a duration such as 90d, or 0 for never", Durations::parse),
                in.parsed("GATEPASS_ROTATION_OVERLAP", "24h", OVERLAPS, RotationSettings::overlap));
    }

    public static Optional<Duration> overlap(String text) {
        return Durations.parse(text).filter(overlap -> overlap.compareTo(LONGEST_OVERLAP) <= 0);
    }
}
