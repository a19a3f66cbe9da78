package io.gatepass.store;

import com.zaxxer.hikari.HikariDataSource;
import io.gatepass.common.StoreTrouble;
import io.gatepass.common.Text;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import java.util.WeakHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.datasource.DelegatingDataSource;

/** The pool as everyone else sees it: while the database is known to be away, nobody waits for it. */
final class Connections extends DelegatingDataSource {
    private static final Logger LOG = LoggerFactory.getLogger(Connections.class);
    private static final String CANNOT_CONNECT = "08001";

    private final HikariDataSource pool;
    private final PoolErrors errors;
    private final Availability availability;
    private final Set<Connection> physical = Collections.newSetFromMap(new WeakHashMap<>());
    private final Set<Thread> waiting = new HashSet<>();

    Connections(HikariDataSource pool, PoolErrors errors, Availability availability) {
        super(pool);
        this.pool = pool;
        this.errors = errors;
        this.availability = availability;
    }

    @Override
    public Connection getConnection() throws SQLException {
        startWaiting();
        try {
            return borrow();
        } catch (SQLException e) {
            var failure = new SQLTransientConnectionException("No connection could be had.", CANNOT_CONNECT, e);
            errors.adjudicate(failure);
            throw failure;
        } finally {
            stopWaiting();
        }
    }

    /** Asks the pool whatever is known. */
    Connection borrow() throws SQLException {
        Connection connection = pool.getConnection();
        try {
            Connection driver = connection.unwrap(Connection.class);
            remember(driver);
            if (!driver.getAutoCommit()) {
                reset(driver);
            }
            return connection;
        } catch (SQLException e) {
            try (connection) {
                throw e;
            }
        }
    }

    /** Frees the threads that wait for an answer or a connection which will not come, and has the pool start afresh. */
    synchronized void abandon() {
        pool.getHikariPoolMXBean().softEvictConnections();
        for (Connection connection : physical) {
            try {
                connection.abort(Runnable::run);
            } catch (SQLException e) {
                LOG.debug("A connection is left to its own timeout: {}", Text.cause(e));
            }
        }
        physical.clear();
        waiting.forEach(Thread::interrupt);
        waiting.clear();
    }

    private synchronized void startWaiting() throws SQLException {
        if (availability.isAway()) {
            throw new SQLTransientConnectionException(StoreTrouble.AWAY.sentence(), CANNOT_CONNECT);
        }
        waiting.add(Thread.currentThread());
    }

    /** The interrupt from {@link #abandon} was meant for the wait alone. */
    private synchronized void stopWaiting() {
        if (!waiting.remove(Thread.currentThread())) {
            Thread.interrupted();
        }
    }

    private synchronized void remember(Connection connection) {
        physical.add(connection);
    }

    /**
     * SQLite ends a transaction by itself when a write fails. The rollback that follows then fails too, and leaves the driver sure that a transaction is open, so that the next one would never begin.
     */
    private static void reset(Connection driver) throws SQLException {
        try (var statement = driver.createStatement()) {
            // Begins a transaction unless there is one.
            statement.execute("savepoint reset");
        }
        driver.rollback();
        driver.setAutoCommit(true);
    }
}
