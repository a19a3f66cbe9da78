package io.gatepass.store;

import io.gatepass.common.Text;
import io.gatepass.common.Threads;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * Locks between instances, as rows that lapse unless their owner renews them. The database's clock decides, so the
 * instances' clocks need not agree.
 */
final class Leases implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Leases.class);
    private static final String NOW = "(extract(epoch from clock_timestamp()) * 1000)::bigint";

    private final JdbcClient jdbc;
    private final long termMillis;
    private final Set<String> owners = ConcurrentHashMap.newKeySet();
    private final ScheduledExecutorService renewer =
            Executors.newSingleThreadScheduledExecutor(Threads.named("leases"));

    @SuppressWarnings("FutureReturnValueIgnored") // renew() catches its own errors
    Leases(JdbcClient jdbc, Duration term) {
        this.jdbc = jdbc;
        this.termMillis = term.toMillis();
        renewer.scheduleWithFixedDelay(this::renew, termMillis / 4, termMillis / 4, TimeUnit.MILLISECONDS);
    }

    boolean take(String name, String owner) {
        boolean taken = jdbc.sql("insert into leases values (?, ?, " + NOW + " + ?) on conflict (name) do update"
                                + " set owner = excluded.owner, expires_at = excluded.expires_at where leases.expires_at < "
                                + NOW)
                        .params(name, owner, termMillis)
                        .update()
                == 1;
        if (taken) {
            owners.add(owner);
        }
        return taken;
    }

    /** Within a transaction, a true answer holds until the commit. */
    boolean isHeld(String name, String owner) {
        return jdbc.sql("select 1 from leases where name = ? and owner = ? for share")
                .params(name, owner)
                .query(Integer.class)
                .optional()
                .isPresent();
    }

    void release(String name, String owner) {
        owners.remove(owner);
        jdbc.sql("delete from leases where name = ? and owner = ?")
                .params(name, owner)
                .update();
    }

    @Override
    public void close() {
        renewer.shutdownNow();
    }

    private void renew() {
        List<String> held = List.copyOf(owners);
        if (held.isEmpty()) {
            return;
        }
        try {
            jdbc.sql("update leases set expires_at = " + NOW + " + :term where name in"
                            + " (select name from leases where owner in (:owners) for update skip locked)")
                    .param("term", termMillis)
                    .param("owners", held)
                    .update();
        } catch (RuntimeException e) {
            LOG.warn("Could not renew this instance's locks: {}", Text.cause(e));
        }
    }
}
