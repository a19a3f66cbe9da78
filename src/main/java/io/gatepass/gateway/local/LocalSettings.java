package io.gatepass.gateway.local;

import io.gatepass.filter.TagRules;
import io.gatepass.settings.Settings;
import io.gatepass.settings.SettingsGroup;
import java.nio.file.Path;
import java.time.Duration;

@SettingsGroup(gateway = LocalGateway.NAME, fallback = true)
record LocalSettings(Path apisDir, Duration pollInterval, TagRules tags) {
    static LocalSettings from(Settings in) {
        return new LocalSettings(
                in.path("LOCAL_APIS_DIR", "config/apis"),
                in.duration("LOCAL_POLLINTERVAL", "5s"),
                TagRules.from(in, "LOCAL_", true));
    }
}
