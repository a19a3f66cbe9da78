package io.gatepass.gateway.local;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.testing.Eventually;
import io.gatepass.testing.RunningGatepass;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LocalFilterTest {
    @Test
    void aFileThatLeavesTheFilterLeavesTheCatalogAndKeepsItsKeys(@TempDir Path folder) throws IOException {
        String orders = Files.readString(Path.of("config/apis/orders.yaml"));
        Files.writeString(folder.resolve("live.yaml"), orders + "tags: [{name: Env, x-value: prod}]\n");
        Files.writeString(folder.resolve("trial.yaml"), orders + "tags: [{name: Env, x-value: test}]\n");
        try (var gatepass =
                new RunningGatepass().with("LOCAL_APIS_DIR", folder.toString()).start()) {
            String key = gatepass.act(gatepass.activate(gatepass.apiId("trial"), "dev@example.com"), "reveal")
                    .text("key");
            gatepass.with("LOCAL_FILTER", "tag.Env == prod").start();
            Eventually.holds(() ->
                    assertThat(gatepass.admin().get("/apis").each("tags/Env")).containsExactly("prod"));
            gatepass.anonymous()
                    .with("X-API-Key", key)
                    .get("/validate/local/trial")
                    .expect(200);
        }
    }
}
