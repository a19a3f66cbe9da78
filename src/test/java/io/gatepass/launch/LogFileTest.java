package io.gatepass.launch;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.common.Json;
import io.gatepass.testing.Client;
import io.gatepass.testing.Eventually;
import io.gatepass.testing.GatepassProcess;
import io.gatepass.testing.Ports;
import io.gatepass.testing.RunningGatepass;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LogFileTest {
    @Test
    void theLogGoesToAFileThatRotatesAndOldFilesGo(@TempDir Path folder) throws IOException {
        Path logs = Files.createDirectories(folder.resolve("my logs"));
        Files.setLastModifiedTime(Files.writeString(logs.resolve("agent.log.1"), "ancient"), FileTime.fromMillis(0));
        int port = Ports.free();
        Files.write(
                folder.resolve("agent.env"),
                List.of(
                        "LOG_OUTPUT=File",
                        "LOG_FILE_PATH=my logs",
                        "LOG_FILE_NAME=agent.log",
                        "LOG_FILE_ROTATEEVERYBYTES=2000",
                        "LOG_FILE_KEEPFILES=2",
                        "LOG_FILE_CLEANBACKUPS=1",
                        "SERVER_PORT=" + port,
                        "STATUS_PORT=0",
                        "STATUS_HEALTHCHECKPERIOD=1ms",
                        "STATUS_HEALTHCHECKINTERVAL=50ms",
                        "AWS_QUEUENAME=changes",
                        "GATEPASS_ADMIN_TOKEN=" + RunningGatepass.ADMIN_TOKEN));
        try (var process = new GatepassProcess(folder, Map.of(), "--envFile", "agent.env")) {
            Eventually.holds(() -> assertThat(all(logs))
                    .contains("The admin token is in", "The check 'local' fails")
                    .containsOnlyOnce("AWS_QUEUENAME")
                    .doesNotContain("ancient"));
            Client admin = Client.of("http://127.0.0.1:" + port + "/api/v1")
                    .with("Authorization", "Bearer " + RunningGatepass.ADMIN_TOKEN);
            IntStream.range(0, 40)
                    .forEach(n -> admin.post("/tokens", Map.of("email", "é" + n + "@example.com", "role", "consumer"))
                            .expect(201));
            assertThat(logs.toFile().list()).containsExactlyInAnyOrder("agent.log", "agent.log.1", "agent.log.2");
            assertThat(all(logs)
                            .lines()
                            .map(line ->
                                    Json.MAPPER.readTree(line).path("message").asString()))
                    .anyMatch(message -> message.contains("é39@"));
            assertThat(process.output()).isEmpty();
        }
    }

    private static String all(Path logs) throws IOException {
        var text = new StringBuilder();
        for (File file : logs.toFile().listFiles()) {
            text.append(file.exists() ? Files.readString(file.toPath()) : "");
        }
        return text.toString();
    }
}
