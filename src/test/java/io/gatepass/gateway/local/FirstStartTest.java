package io.gatepass.gateway.local;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.testing.Eventually;
import io.gatepass.testing.RunningGatepass;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a new user meets who has the jar and nothing else. */
class FirstStartTest {
    @Test
    void theMissingFolderIsNamedAndAFileInItLeadsToAKeyWithoutARestart(@TempDir Path empty) {
        Path apis = empty.resolve("config/apis");
        try (var gatepass = new RunningGatepass()
                .with("LOCAL_APIS_DIR", apis.toString())
                .with("LOCAL_POLLINTERVAL", "100ms")
                .start()) {
            Eventually.holds(() -> assertThat(gatepass.statusPort()
                            .get("/status/local")
                            .expect(503)
                            .text("details"))
                    .contains(apis + " does not exist", "an OpenAPI file for each API", "no restart"));
            gatepass.statusPort().get("/actuator/health/readiness").expect(200);

            ApiFiles.write(apis.resolve("pets.yaml"), ApiFiles.document("Pets"));
            String api = Eventually.get(() -> gatepass.admin().get("/apis").each("id"), ids -> !ids.isEmpty())
                    .get(0);
            String key = gatepass.act(gatepass.activate(api, "dev@example.com"), "reveal")
                    .text("key");

            gatepass.anonymous()
                    .with("X-API-Key", key)
                    .get("/validate/local/pets")
                    .expect(200);
            Eventually.holds(() -> gatepass.statusPort().get("/status").expect(200));
        }
    }
}
