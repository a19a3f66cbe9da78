package io.gatepass.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.gateway.FakeGateway;
import io.gatepass.testing.Client;
import io.gatepass.testing.Eventually;
import io.gatepass.testing.Logs;
import io.gatepass.testing.Postgres;
import io.gatepass.testing.Relay;
import io.gatepass.testing.Reply;
import io.gatepass.testing.RunningGatepass;
import java.io.IOException;
import java.net.URI;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** PostgreSQL behind a relay that is cut, or falls silent. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class DatabaseAwayTest {
    private static final String DEV = "dev@example.com";
    private static final String READINESS = "/actuator/health/readiness";
    private static final String GONE = "ERROR The database cannot be used. Check that it is running";
    private static final String BACK = "INFO The database can be used again";

    private final FakeGateway gateway = new FakeGateway("fake");
    private Map<String, String> database;
    private Relay relay;
    private RunningGatepass gatepass;
    private Client consumer;
    private Client caller;
    private String apiId;
    private int logged;

    @BeforeAll
    void start() throws IOException {
        database = Postgres.newDatabase();
        URI direct = URI.create(database.get("GATEPASS_DB_URL").substring("jdbc:".length()));
        relay = new Relay(direct.getPort());
        gatepass = new RunningGatepass()
                .with(database)
                .with("GATEPASS_DB_URL", "jdbc:postgresql://127.0.0.1:" + relay.port() + direct.getPath())
                .with("GATEPASS_GATEWAYS", "local")
                .with("GATEPASS_LEASE", "2s")
                .with(RunningGatepass.APPROVAL_MODE, "auto")
                .withBean(gateway)
                .start();
        consumer = gatepass.consumer(DEV);
        apiId = gatepass.apiId(gateway.publish());
        String local = gatepass.activate(gatepass.apiId("orders"), DEV);
        caller = gatepass.anonymous()
                .with("X-API-Key", gatepass.act(local, "reveal").text("key"));
    }

    @BeforeEach
    void markTheLog() {
        logged = Logs.with().size();
    }

    @AfterAll
    void stop() throws IOException {
        gatepass.close();
        relay.stop();
    }

    @Test
    void workThatAnOutageCutsOffEndsWithOneKey() throws IOException {
        var outage = new CompletableFuture<Void>();
        int issues = gateway.calls("issue");
        gateway.after("issue", outage::join);
        String inFlight = gatepass.request(apiId, DEV);
        Eventually.get(() -> gateway.calls("issue"), calls -> calls > issues);
        String justApproved = gatepass.request(apiId, DEV);
        relay.cut();
        outage.complete(null);

        assertAway();
        caller.get("/validate/local/orders").expect(200);
        relay.mend();

        assertBack();
        for (String id : List.of(inFlight, justApproved)) {
            gatepass.awaitState(id, "ACTIVE");
            assertThat(gateway.keysOf(id))
                    .containsExactly(gatepass.act(id, "reveal").text("key"));
            assertThat(gatepass.admin().get("/subscriptions/" + id + "/history").each("action"))
                    .containsExactly("request", "approve", "activate", "reveal");
        }
        assertOneLineEach(GONE);
    }

    @Test
    void validationOutlivesASilentDatabaseByTheGraceAndNoLonger() throws IOException {
        relay.silence();
        var hanging = CompletableFuture.supplyAsync(() -> consumer.get("/subscriptions"));
        caller.get("/validate/local/orders").expect(200);
        assertThat(hanging)
                .succeedsWithin(Duration.ofSeconds(20))
                .extracting(Reply::status)
                .isEqualTo(503);
        assertAway();

        gatepass.advance(Duration.ofMinutes(4));
        caller.get("/validate/local/orders").expect(200);
        gatepass.anonymous().get("/validate/local/orders").expect(401);
        gatepass.advance(Duration.ofMinutes(1));
        assertThat(caller.get("/validate/local/orders").expect(503).text("detail"))
                .contains("database");
        assertThat(gatepass.statusPort().get("/status/local").expect(503).text("details"))
                .contains("LOCAL_VALIDATIONGRACE");
        relay.mend();

        assertBack();
        Eventually.holds(() -> caller.get("/validate/local/orders").expect(200));
        assertOneLineEach(GONE);
    }

    @Test
    void aReadOnlyDatabaseRefusesChangesAndServesTheRest() throws SQLException {
        setReadOnly(true);
        Eventually.holds(
                () -> assertThat(gatepass.admin().post("/discovery").expect(503).text("detail"))
                        .contains("read-only"));
        Eventually.holds(() -> consumer.get("/subscriptions").expect(200));
        assertThat(gatepass.statusPort().get("/status/database").expect(503).text("details"))
                .contains("primary");
        caller.get("/validate/local/orders").expect(200);
        setReadOnly(false);

        assertBack();
        IntStream.range(0, 32)
                .parallel()
                .forEach(n -> gatepass.admin().post("/discovery").expect(202));
        gatepass.activate(apiId, DEV);
        assertOneLineEach("ERROR The database cannot be written: it is read-only");
    }

    private void assertAway() {
        Client status = gatepass.statusPort();
        Eventually.holds(
                () -> assertThat(status.get("/status/database").expect(503).text("details"))
                        .contains("GATEPASS_DB_URL"));
        status.get(READINESS).expect(503);
        status.get("/actuator/health/liveness").expect(200);
        status.get("/status").expect(503);
        assertThat(gatepass.metric("gatepass_subscriptions{state=\"ACTIVE\"}")).isNaN();
        assertThat(List.of(
                        consumer.get("/subscriptions"),
                        gatepass.admin().get("/apis"),
                        gatepass.admin().post("/subscriptions", Map.of("apiId", apiId, "email", DEV))))
                .allSatisfy(reply -> {
                    assertThat(reply.expect(503).text("detail")).contains("database");
                    assertThat(reply.header("Retry-After")).isEqualTo("5");
                });
    }

    private void assertBack() {
        Eventually.holds(() -> gatepass.statusPort().get("/status").expect(200));
        gatepass.statusPort().get(READINESS).expect(200);
    }

    private void assertOneLineEach(String gone) {
        List<String> lines = Logs.with().stream().skip(logged).toList();
        assertThat(lines).noneMatch(line -> line.contains("\tat ") || line.contains("is delayed"));
        assertThat(lines)
                .filteredOn(line -> line.startsWith("ERROR"))
                .singleElement()
                .asString()
                .startsWith(gone);
        assertThat(lines).containsOnlyOnce(BACK);
    }

    /** As a failover does, it also ends the sessions. */
    private void setReadOnly(boolean readOnly) throws SQLException {
        try (var connection = DriverManager.getConnection(
                        database.get("GATEPASS_DB_URL"),
                        database.get("GATEPASS_DB_USERNAME"),
                        database.get("GATEPASS_DB_PASSWORD"));
                var statement = connection.createStatement()) {
            statement.execute("set default_transaction_read_only = false");
            statement.execute(
                    "alter database " + connection.getCatalog() + " set default_transaction_read_only = " + readOnly);
            if (readOnly) {
                statement.execute("select pg_terminate_backend(pid) from pg_stat_activity"
                        + " where datname = current_database() and pid <> pg_backend_pid()");
            }
        }
    }
}
