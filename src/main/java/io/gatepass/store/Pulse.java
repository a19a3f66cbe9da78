package io.gatepass.store;

import com.zaxxer.hikari.HikariDataSource;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import org.jspecify.annotations.Nullable;

/** Asks whether PostgreSQL answers, on a connection of its own, so that a busy pool is not taken for an outage. */
final class Pulse implements AutoCloseable {
    private static final int ANSWER_SECONDS = 2;

    private final HikariDataSource pool;
    private volatile @Nullable Connection connection;

    Pulse(HikariDataSource pool) {
        this.pool = pool;
    }

    /** One lost connection is no outage: it throws only when a new one cannot be had in this time either. */
    void take(Duration toConnect) throws SQLException {
        Connection open = connection;
        if (open != null && open.isValid(ANSWER_SECONDS)) {
            return;
        }
        close();
        var properties = new Properties();
        properties.putAll(pool.getDataSourceProperties());
        Optional.ofNullable(pool.getUsername()).ifPresent(user -> properties.put("user", user));
        Optional.ofNullable(pool.getPassword()).ifPresent(password -> properties.put("password", password));
        for (String timeout : List.of("loginTimeout", "connectTimeout", "socketTimeout")) {
            properties.put(timeout, String.valueOf(toConnect.toSeconds()));
        }
        connection = DriverManager.getConnection(pool.getJdbcUrl(), properties);
    }

    boolean isConnected() {
        return connection != null;
    }

    @Override
    public void close() throws SQLException {
        Connection open = connection;
        connection = null;
        if (open != null) {
            open.abort(Runnable::run);
        }
    }
}
