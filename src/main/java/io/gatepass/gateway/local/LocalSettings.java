package io.gatepass.gateway.local;

import io.gatepass.filter.TagRules;
import io.gatepass.gateway.TrialScan;
import io.gatepass.outside.Checkable;
import io.gatepass.outside.OutsideSystems;
import io.gatepass.settings.Settings;
import io.gatepass.settings.SettingsGroup;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;

@SettingsGroup(gateway = LocalGateway.NAME, fallback = true)
record LocalSettings(Path apisDir, Duration pollInterval, TagRules tags) implements Checkable {
    static LocalSettings from(Settings in) {
        return new LocalSettings(
                in.path("LOCAL_APIS_DIR", "config/apis"),
                in.duration("LOCAL_POLLINTERVAL", "5s"),
                TagRules.from(in, "LOCAL_", true));
    }

    @Override
    public String checkName() {
        return LocalGateway.NAME;
    }

    @Override
    public void check(OutsideSystems systems, Clock clock) {
        TrialScan.readAll(new ApiFolder(apisDir, tags, clock)::scan);
    }
}
