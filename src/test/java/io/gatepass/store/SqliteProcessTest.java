package io.gatepass.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatepass.common.StartupFailure;
import io.gatepass.testing.Client;
import io.gatepass.testing.Eventually;
import io.gatepass.testing.Extras;
import io.gatepass.testing.GatepassProcess;
import io.gatepass.testing.Ports;
import io.gatepass.testing.Reply;
import io.gatepass.testing.RunningGatepass;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** A real process on SQLite, whose files may not grow or are wanted by another. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class SqliteProcessTest {
    private static final String DEV = "dev@example.com";

    private final int port = Ports.free();
    private final int statusPort = Ports.free();
    private final Client status = Client.of("http://127.0.0.1:" + statusPort);
    private final Client admin = Client.of("http://127.0.0.1:" + port + "/api/v1")
            .with("Authorization", "Bearer " + RunningGatepass.ADMIN_TOKEN);
    private Path folder;
    private GatepassProcess process;

    @BeforeAll
    void start(@TempDir Path temporary) {
        folder = temporary;
        process = new GatepassProcess(
                folder,
                Map.of(
                        "SERVER_PORT",
                        String.valueOf(port),
                        "STATUS_PORT",
                        String.valueOf(statusPort),
                        "GATEPASS_ADMIN_TOKEN",
                        RunningGatepass.ADMIN_TOKEN,
                        "GATEPASS_DB_URL",
                        "jdbc:sqlite:elsewhere.db",
                        "GATEPASS_LEASE",
                        "2s",
                        "LOCAL_APIS_DIR",
                        Path.of("config/apis").toAbsolutePath().toString(),
                        RunningGatepass.APPROVAL_MODE,
                        "auto"));
        process.awaitStart();
    }

    @AfterAll
    void stop() {
        process.close();
    }

    @Test
    void theSameFileIsRefusedFromAnotherDataFolder() throws IOException {
        Path link = Files.createSymbolicLink(folder.resolve("link.db"), folder.resolve("elsewhere.db"));
        try (var second = new RunningGatepass().with("GATEPASS_DB_URL", "jdbc:sqlite:" + link + "?busy_timeout=5000")) {
            assertThatThrownBy(second::start)
                    .isInstanceOf(StartupFailure.class)
                    .hasMessageContainingAll("elsewhere.db", "is in use by another Gatepass process");
        }
    }

    @Test
    void checkLooksAtTheFileThatTheUrlNamesAndMakesNone() {
        try (var other = new RunningGatepass().with(Operator.KEY, Vault.newKey().value())) {
            var operator = new Operator(other);
            assertThat(operator.isRefused(
                            "check",
                            "GATEPASS_DB_URL",
                            "jdbc:sqlite:" + folder.resolve("elsewhere.db") + "?busy_timeout=5000"))
                    .contains("GATEPASS_SECRET_KEY is not the key");

            operator.succeeds("check", "GATEPASS_DB_URL", "jdbc:sqlite:" + folder.resolve("new.db"));
            assertThat(folder.resolve("new.db")).doesNotExist();
        }
    }

    @Test
    void aFullDiskLosesNothingThatWasAcknowledged() throws Exception {
        Path prlimit = Extras.program("prlimit");
        String apiId = Eventually.get(() -> admin.get("/apis?q=orders").each("id"), ids -> !ids.isEmpty())
                .get(0);
        Map<String, String> request = Map.of("apiId", apiId, "email", DEV);
        List<String> acknowledged = new ArrayList<>(
                List.of(admin.post("/subscriptions", request).expect(201).text("id")));
        awaitActive(acknowledged);
        Client caller = callerOf(acknowledged.get(0));

        limitFiles(prlimit, String.valueOf(Files.size(folder.resolve("elsewhere.db-wal")) + 600_000));
        List<Reply> refused = new ArrayList<>();
        while (refused.size() < 10 && acknowledged.size() < 200) {
            Reply reply = admin.post("/subscriptions", request);
            if (reply.status() == 201) {
                acknowledged.add(reply.text("id"));
            } else {
                refused.add(reply);
            }
        }
        assertThat(refused)
                .hasSize(10)
                .allSatisfy(
                        reply -> assertThat(reply.expect(503).text("detail")).contains("disk is full"));
        assertThat(status.get("/status/database").expect(503).text("details")).contains("Make room");
        status.get("/actuator/health/readiness").expect(200);
        caller.get("").expect(200);
        assertThat(admin.get("/subscriptions?limit=1000").each("id")).isEqualTo(acknowledged);

        limitFiles(prlimit, "unlimited");
        Eventually.holds(() -> status.get("/status").expect(200));
        acknowledged.add(admin.post("/subscriptions", request).expect(201).text("id"));
        awaitActive(acknowledged);
        acknowledged.stream().skip(1).forEach(id -> callerOf(id).get("").expect(200));
        assertThat(process.output())
                .containsOnlyOnce("\"ERROR\"")
                .containsOnlyOnce("The database can be used again")
                .doesNotContain("stack_trace", "\tat ");
        try (var connection = java.sql.DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("elsewhere.db"));
                var rows = connection.createStatement().executeQuery("select count(*) from subscriptions")) {
            assertThat(rows.getInt(1))
                    .as("committed, as another process sees it")
                    .isEqualTo(acknowledged.size());
        }
    }

    private void awaitActive(List<String> ids) {
        Eventually.holds(() -> assertThat(
                        admin.get("/subscriptions?state=ACTIVE&limit=1000").each("id"))
                .isEqualTo(ids));
    }

    private Client callerOf(String id) {
        return Client.of("http://127.0.0.1:" + port + "/validate/local/orders")
                .with(
                        "X-API-Key",
                        admin.post("/subscriptions/" + id + "/reveal")
                                .expect(200)
                                .text("key"));
    }

    private void limitFiles(Path prlimit, String bytes) throws IOException, InterruptedException {
        var command = new ProcessBuilder(prlimit.toString(), "--pid=" + process.pid(), "--fsize=" + bytes + ":");
        assertThat(command.start().waitFor()).isZero();
    }
}
