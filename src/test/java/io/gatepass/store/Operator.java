package io.gatepass.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.Gatepass;
import io.gatepass.launch.Commands;
import io.gatepass.testing.RunningGatepass;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** Someone with a command line and a SQL client, and the settings of one Gatepass. */
record Operator(RunningGatepass gatepass) {
    static final String KEY = "GATEPASS_SECRET_KEY";

    String succeeds(String command, String... namesAndValues) {
        return run(0, command, namesAndValues);
    }

    String isRefused(String command, String... namesAndValues) {
        return run(1, command, namesAndValues);
    }

    JdbcClient sql() {
        String url = gatepass.variable("GATEPASS_DB_URL");
        return JdbcClient.create(source(url));
    }

    JdbcClient sqlite() {
        return JdbcClient.create(source(null));
    }

    /** Every row of every table. */
    Map<String, List<String>> content() throws SQLException {
        Map<String, List<String>> content = new TreeMap<>();
        try (var connection = source(gatepass.variable("GATEPASS_DB_URL")).getConnection()) {
            for (String table : Tables.names(connection)) {
                content.put(
                        table,
                        sql().sql("select * from " + table).query().listOfRows().stream()
                                .map(Map::toString)
                                .sorted()
                                .toList());
            }
        }
        return content;
    }

    int validate(String key) {
        return gatepass.anonymous()
                .with("X-API-Key", key)
                .get("/validate/local/orders")
                .status();
    }

    String reveal(String subscriptionId) {
        return gatepass.act(subscriptionId, "reveal").text("key");
    }

    private DriverManagerDataSource source(String url) {
        return url == null
                ? new DriverManagerDataSource(
                        "jdbc:sqlite:" + gatepass.dataDir().resolve("gatepass.db"))
                : new DriverManagerDataSource(
                        url, gatepass.variable("GATEPASS_DB_USERNAME"), gatepass.variable("GATEPASS_DB_PASSWORD"));
    }

    private String run(int exitCode, String command, String... namesAndValues) {
        Map<String, String> environment = new HashMap<>();
        Stream.of(
                        "GATEPASS_DATA_DIR",
                        "GATEPASS_DB_URL",
                        "GATEPASS_DB_USERNAME",
                        "GATEPASS_DB_PASSWORD",
                        "GATEPASS_ADMIN_TOKEN",
                        KEY)
                .filter(name -> gatepass.variable(name) != null)
                .forEach(name -> environment.put(name, gatepass.variable(name)));
        for (int index = 0; index < namesAndValues.length; index += 2) {
            environment.put(namesAndValues[index], namesAndValues[index + 1]);
        }
        var text = new StringWriter();
        var out = new PrintWriter(text);
        assertThat(Commands.run(Gatepass.class, environment, out, out, command))
                .as(text::toString)
                .hasValue(exitCode);
        return text.toString();
    }
}
