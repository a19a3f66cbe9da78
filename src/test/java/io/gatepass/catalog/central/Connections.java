package io.gatepass.catalog.central;

import io.gatepass.outside.OutsideSystems;
import io.gatepass.settings.LoadedSettings;
import io.gatepass.settings.Variables;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Clock;
import java.util.HashMap;
import java.util.Map;

/** Gatepass's client for Central, without the daemon around it. */
final class Connections {
    private Connections() {}

    static Map<String, String> variables(FakeCentral fake, String... namesAndValues) {
        var variables = new HashMap<>(fake.settings());
        for (int i = 0; i < namesAndValues.length; i += 2) {
            variables.put(namesAndValues[i], namesAndValues[i + 1]);
        }
        return variables;
    }

    static Central to(FakeCentral fake, Clock clock, String... namesAndValues) {
        LoadedSettings loaded = LoadedSettings.from(Variables.of(variables(fake, namesAndValues)));
        loaded.findings().requireNoProblems();
        return new Central(
                loaded.find(CentralSettings.class).orElseThrow(),
                new OutsideSystems(new SimpleMeterRegistry(), clock),
                clock);
    }
}
