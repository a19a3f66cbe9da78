package io.gatepass.store;

import com.zaxxer.hikari.HikariDataSource;
import io.gatepass.common.Ids;
import io.gatepass.common.StoreTrouble;
import io.gatepass.common.Text;
import io.gatepass.common.Threads;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds out when the database goes away or stops taking writes, and when it is back. */
final class Watch implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Watch.class);
    private static final long EVERY_MILLIS = 500;
    private static final Duration TO_RECONNECT = Duration.ofSeconds(2);

    /** More than a request writes, so that a disk with a few bytes left does not count as mended. */
    private static final int TRIAL_BYTES = 256 * 1024;

    private static final int TRIAL_MILLIS = 5000;

    private final HikariDataSource pool;
    private final Connections connections;
    private final Availability availability;
    private final @Nullable Pulse pulse;
    private final AtomicReference<@Nullable SQLException> unexplained = new AtomicReference<>();
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(Threads.named("database-watch"));

    @SuppressWarnings("FutureReturnValueIgnored") // look() catches its own errors
    Watch(Database database, Dialect dialect, Connections connections, Availability availability) {
        this.pool = database.pool;
        this.connections = connections;
        this.availability = availability;
        this.pulse = dialect.isShared() ? new Pulse(pool) : null;
        database.errors().tell(this::heard);
        timer.scheduleWithFixedDelay(this::look, 0, EVERY_MILLIS, TimeUnit.MILLISECONDS);
    }

    @Override
    public void close() throws SQLException {
        timer.shutdownNow();
        if (pulse != null) {
            pulse.close();
        }
    }

    /** A refused write speaks for itself. Any other error may be one connection's or one statement's alone. */
    private void heard(SQLException error) {
        StoreTrouble.of(error).ifPresent(trouble -> {
            if (trouble == StoreTrouble.AWAY) {
                unexplained.set(error);
            } else {
                availability.failed(trouble, error);
            }
        });
    }

    private void look() {
        SQLException error = unexplained.getAndSet(null);
        boolean troubled = availability.trouble().isPresent();
        if (!answers()) {
            return;
        }
        if (troubled) {
            tryWriting();
        } else if (error != null) {
            LOG.warn("The database is there, but a call to it failed: {}", Text.cause(error));
        }
    }

    private boolean answers() {
        try {
            if (pulse != null) {
                pulse.take(pulse.isConnected() ? TO_RECONNECT : Duration.ofMillis(pool.getConnectionTimeout()));
            }
            return true;
        } catch (SQLException e) {
            if (!timer.isShutdown()) {
                availability.failed(StoreTrouble.AWAY, e);
                connections.abandon();
            }
            return false;
        }
    }

    /** Commits a row and its removal together, which takes room on the disk and leaves nothing. */
    private void tryWriting() {
        String name = "trial " + Ids.random(12);
        try (Connection connection = connections.borrow();
                var insert = connection.prepareStatement("insert into leases values (?, ?, 0)");
                var delete = connection.prepareStatement("delete from leases where name = ?")) {
            connection.setNetworkTimeout(Runnable::run, TRIAL_MILLIS);
            connection.setAutoCommit(false);
            insert.setString(1, name);
            insert.setString(2, Ids.random(TRIAL_BYTES));
            insert.executeUpdate();
            delete.setString(1, name);
            delete.executeUpdate();
            connection.commit();
            if (pulse != null && availability.trouble().equals(Optional.of(StoreTrouble.READ_ONLY))) {
                // The others in the pool may still lead to the former primary, and would each fail one more request.
                pool.getHikariPoolMXBean().softEvictConnections();
            }
            unexplained.set(null);
            availability.recovered();
        } catch (SQLException e) {
            LOG.trace("The database still cannot be written: {}", Text.cause(e));
        }
    }
}
