package io.gatepass.testing;

import io.gatepass.common.Hashes;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Base64;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.testcontainers.postgresql.PostgreSQLContainer;

/** One PostgreSQL server for all tests: in a container where Docker's socket exists, and otherwise embedded. */
public final class Postgres {
    private static final String USER = "postgres";
    private static final AtomicInteger DATABASES = new AtomicInteger();
    private static int port;
    private static String host = "127.0.0.1";

    private Postgres() {}

    /** The variables of an installation on a new, empty database. */
    public static synchronized Map<String, String> newDatabase() {
        String name = "gatepass" + DATABASES.incrementAndGet();
        try {
            if (port == 0) {
                start();
            }
            try (var connection = DriverManager.getConnection(url("postgres"), USER, USER);
                    var statement = connection.createStatement()) {
                statement.execute("create database " + name);
            }
        } catch (IOException | SQLException e) {
            throw new IllegalStateException("PostgreSQL did not start", e);
        }
        return Map.of(
                "GATEPASS_DB_URL",
                url(name),
                "GATEPASS_DB_USERNAME",
                USER,
                "GATEPASS_DB_PASSWORD",
                USER,
                "GATEPASS_SECRET_KEY",
                Base64.getEncoder().encodeToString(Hashes.sha256(name)));
    }

    private static String url(String database) {
        return "jdbc:postgresql://" + host + ":" + port + "/" + database;
    }

    private static void start() throws IOException {
        if (Files.exists(Path.of("/var/run/docker.sock"))
                && org.testcontainers.DockerClientFactory.instance().isDockerAvailable()) {
            var container = new PostgreSQLContainer("postgres:17-alpine")
                    .withUsername(USER)
                    .withPassword(USER);
            container.start();
            host = container.getHost();
            port = container.getFirstMappedPort();
        } else {
            port = EmbeddedPostgres.builder()
                    .setPort(Ports.free())
                    .setPGStartupWait(Duration.ofSeconds(60))
                    .start()
                    .getPort();
        }
    }
}
