package io.gatepass.catalog.central;

import io.gatepass.common.Secret;
import io.gatepass.common.StartupFailure;
import io.gatepass.outside.Fault;
import io.gatepass.outside.OutsideSystems;
import io.gatepass.settings.SecretSource;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Clock;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Reads the environment's Secret resources at start-up, each once. */
final class CentralSecrets implements SecretSource.Lookup {
    private final ApiServer server;
    private final String environment;
    private final Map<String, Optional<JsonNode>> secrets = new HashMap<>();

    /** Once Central has failed, further references do not each wait for a timeout. */
    private @Nullable Fault failed;

    CentralSecrets(CentralSettings settings) {
        Clock clock = Clock.systemUTC();
        var systems = new OutsideSystems(new SimpleMeterRegistry(), clock);
        this.server = new ApiServer(new Central(settings, systems, clock), settings);
        this.environment = settings.environment();
    }

    @Override
    public Secret find(String name, String key) {
        String value = read(name)
                .orElseThrow(() -> new StartupFailure("The environment " + environment
                        + " has no such secret. Create it in Amplify Central, or correct the name."))
                .at("/spec/data")
                .path(key)
                .asString("");
        if (value.isBlank()) {
            throw new StartupFailure(
                    "The secret has no value under that key. Add one in Amplify Central, or correct the key.");
        }
        return new Secret(value);
    }

    private Optional<JsonNode> read(String name) {
        if (failed == null) {
            try {
                return secrets.computeIfAbsent(name, missing -> server.read("secrets", missing));
            } catch (Fault fault) {
                failed = fault;
            }
        }
        throw new StartupFailure(failed.failure().toString());
    }
}
