package io.gatepass.catalog.central;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.common.Version;
import io.gatepass.gateway.FakeGateway;
import io.gatepass.testing.Eventually;
import io.gatepass.testing.Logs;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class AgentStatusTest extends OnFakeCentral {
    @Test
    void theAgentResourceFollowsGatepassFromStartToStop() {
        gatepass.with("CENTRAL_AGENTNAME", "edge").start();
        Eventually.holds(() -> assertThat(Logs.with("WARN", "CENTRAL_AGENTNAME", "DiscoveryAgent edge"))
                .hasSize(1));
        gatepass.statusPort().get("/status/central").expect(200);

        central.resources.create("discoveryagents", Map.of("name", "edge", "spec", Map.of()));
        JsonNode running = awaitState("running");
        assertThat(running.path("version").asString()).isEqualTo(Version.current());
        assertThat(running.path("lastActivityTime").asString()).matches("\\d{4}-.{5}T.{8}\\.\\d{3}\\+0000");

        gateway.before("discover", FakeGateway::down);
        gatepass.scan();
        assertThat(awaitState("unhealthy").path("message").asString()).contains("fake");

        gatepass.stop();
        assertThat(status().path("state").asString()).isEqualTo("stopped");
        assertThat(status().path("previousState").asString()).isEqualTo("unhealthy");
    }

    private JsonNode awaitState(String state) {
        return Eventually.get(
                () -> {
                    gatepass.advance(Duration.ofSeconds(15));
                    return status();
                },
                status -> status.path("state").asString("").equals(state));
    }

    private JsonNode status() {
        return central.resources.get("discoveryagents", "edge").path("status");
    }
}
