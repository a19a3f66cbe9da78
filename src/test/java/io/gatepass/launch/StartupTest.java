package io.gatepass.launch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatepass.common.Json;
import io.gatepass.common.StartupFailure;
import io.gatepass.testing.Client;
import io.gatepass.testing.GatepassProcess;
import io.gatepass.testing.Ports;
import io.gatepass.testing.RunningGatepass;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What an operator sees of a real process. */
class StartupTest {
    @TempDir
    Path folder;

    @Test
    void wrongSettingsAreAShortListWithoutAStackTrace() {
        try (var process = new GatepassProcess(
                folder,
                Map.of(
                        "SERVER_PORT",
                        "eighty",
                        "GATEPASS_LEASE",
                        "soon",
                        "GATEPASS_SECRET_KEY",
                        "hunter2",
                        RunningGatepass.APPROVAL_MODE,
                        "webhook"))) {
            assertThat(process.awaitExit()).isEqualTo(1);
            assertThat(process.output().lines()).hasSize(5);
            assertThat(process.output())
                    .contains(
                            "SERVER_PORT is 'eighty'",
                            "GATEPASS_LEASE is 'soon'",
                            "GATEPASS_SECRET_KEY is not",
                            "APPROVAL_WEBHOOK_URL is not set")
                    .doesNotContain("hunter2");
        }
        assertThat(folder.resolve("data")).doesNotExist();
    }

    @Test
    void itSaysWhereItListensLogsJsonRefusesATwinAndStopsQuietly() throws IOException {
        String url = "http://127.0.0.1:" + Ports.free();
        Map<String, String> variables = Map.of(
                "SERVER_PORT",
                url.replaceAll(".*:", ""),
                "STATUS_PORT",
                "0",
                "LOCAL_APIS_DIR",
                Path.of("config/apis").toAbsolutePath().toString());
        try (var process = new GatepassProcess(folder, variables).awaitStart();
                var twin = new GatepassProcess(folder, variables)) {
            Path token = folder.resolve("data/admin.token");
            assertThat(process.output())
                    .contains("listens on " + url, "admin.token")
                    .doesNotContain(Files.readString(token).strip());
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(token)))
                    .isEqualTo("rw-------");
            Client.of(url)
                    .with("Authorization", "Bearer " + Files.readString(token).strip())
                    .get("/api/v1/apis")
                    .expect(200);
            assertThat(twin.awaitExit()).isEqualTo(1);
            assertThat(twin.output().lines())
                    .hasSize(2)
                    .last()
                    .asString()
                    .contains("in use by another Gatepass process");
            process.terminate();
            assertThat(process.output()
                            .lines()
                            .map(line ->
                                    Json.MAPPER.readTree(line).path("level").asString()))
                    .containsOnly("INFO");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"SERVER_PORT", "STATUS_PORT"})
    void aPortInUseIsNamed(String variable) throws IOException {
        try (var taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                var gatepass = new RunningGatepass().with(variable, String.valueOf(taken.getLocalPort()))) {
            assertThatThrownBy(gatepass::start)
                    .isInstanceOf(StartupFailure.class)
                    .hasMessageStartingWith(variable + " (" + taken.getLocalPort() + ")");
        }
    }
}
