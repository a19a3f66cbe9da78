package io.gatepass.work;

import io.gatepass.settings.Settings;
import io.gatepass.settings.SettingsGroup;

/** How many things Gatepass does at once. */
@SettingsGroup
public record WorkSettings(int workers) {
    static WorkSettings from(Settings in) {
        return new WorkSettings(in.integer("GATEPASS_WORKERS", 64, 1, 1024));
    }

    /** One of this many equal shares, and at least one worker. */
    public int share(int shares) {
        return Math.max(1, workers / Math.max(1, shares));
    }
}
