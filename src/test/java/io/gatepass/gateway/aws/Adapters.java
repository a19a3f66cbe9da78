package io.gatepass.gateway.aws;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.gateway.DiscoveredApi;
import io.gatepass.gateway.Holder;
import io.gatepass.gateway.RecordedScan;
import io.gatepass.gateway.Security;
import io.gatepass.outside.OutsideSystems;
import io.gatepass.settings.Findings;
import io.gatepass.settings.Settings;
import io.gatepass.settings.Variables;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Clock;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Builds the adapter from variables, without Spring. */
final class Adapters {
    private Adapters() {}

    static AwsSettings settings(AwsAccount account, Map<String, String> overrides) {
        Map<String, String> variables = new HashMap<>(account.settings());
        variables.putAll(overrides);
        var findings = new Findings();
        AwsSettings settings = AwsSettings.from(new Settings(Variables.of(variables), findings));
        assertThat(findings.problems()).isEmpty();
        return settings;
    }

    static AwsGateway on(AwsAccount account) {
        return on(account, Map.of(), Clock.systemUTC());
    }

    static AwsGateway on(AwsAccount account, Map<String, String> overrides, Clock clock) {
        Supplier<Stream<Security>> discovered = () -> {
            try (AwsGateway scanner = on(account, overrides, clock)) {
                return RecordedScan.of(scanner).found.values().stream().map(DiscoveredApi::security);
            }
        };
        return new AwsGateway(
                settings(account, overrides),
                Holder.INSTALLATION,
                new OutsideSystems(new SimpleMeterRegistry(), clock),
                discovered,
                clock);
    }
}
