package io.gatepass.cluster;

import com.zaxxer.hikari.HikariDataSource;
import io.gatepass.gateway.FakeGateway;
import io.gatepass.testing.Postgres;
import io.gatepass.testing.RunningGatepass;
import io.gatepass.testing.TestClock;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import javax.sql.DataSource;

/** Two daemons on one PostgreSQL and one gateway. */
final class TwoInstances implements AutoCloseable {
    final FakeGateway gateway = new FakeGateway("fake");
    final RunningGatepass first;
    final RunningGatepass second;

    TwoInstances(Map<String, String> variables) {
        Map<String, String> database = Postgres.newDatabase();
        var clock = new TestClock();
        first = new RunningGatepass(clock)
                .with(database)
                .with(variables)
                .withBean(gateway)
                .start();
        second = new RunningGatepass(clock)
                .with(database)
                .with(variables)
                .withBean(gateway)
                .start();
    }

    List<RunningGatepass> both() {
        return List.of(first, second);
    }

    /** Takes all of an instance's connections, so that it can neither beat nor renew, as when it is paused. */
    static AutoCloseable silence(RunningGatepass instance) throws SQLException {
        var pool = instance.bean(DataSource.class).unwrap(HikariDataSource.class);
        List<Connection> taken = new ArrayList<>();
        while (taken.size() < pool.getMaximumPoolSize()) {
            taken.add(pool.getConnection());
        }
        return () -> {
            for (Connection connection : taken) {
                connection.close();
            }
        };
    }

    @Override
    public void close() {
        both().parallelStream().forEach(RunningGatepass::close);
    }
}
