package io.gatepass.store;

import io.gatepass.common.Ids;
import io.gatepass.common.StoreTrouble;
import io.gatepass.common.Text;
import io.gatepass.common.Threads;
import io.gatepass.outside.Claim;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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

    private static final String WANTED = "wanted: ";
    private static final long WANTED_MILLIS = 1000;
    private static final long LOOK_MILLIS = 250;

    private final JdbcClient jdbc;
    private final long termMillis;
    private final Map<String, Lease> byOwner = new ConcurrentHashMap<>();
    private final ScheduledExecutorService renewer =
            Executors.newSingleThreadScheduledExecutor(Threads.named("leases"));

    @SuppressWarnings("FutureReturnValueIgnored") // both catch their own errors
    Leases(JdbcClient jdbc, Duration term) {
        this.jdbc = jdbc;
        this.termMillis = term.toMillis();
        renewer.scheduleWithFixedDelay(this::renew, termMillis / 4, termMillis / 4, TimeUnit.MILLISECONDS);
        renewer.scheduleWithFixedDelay(this::lookForMarks, LOOK_MILLIS, LOOK_MILLIS, TimeUnit.MILLISECONDS);
    }

    /**
     * Empty while another instance has it. That instance's own threads would take it one after another, so an urgent taker
     * that fails leaves a mark, which hurries the holder and keeps all but the urgent away until it has come back.
     */
    Optional<Lease> take(String name, boolean urgent, Runnable whenWanted) {
        String owner = Ids.random(20);
        long since = System.nanoTime();
        if (insert(name, owner, termMillis, urgent ? "" : WANTED + name, "where leases.expires_at < " + NOW)) {
            var lease = new Lease(name, owner, since, whenWanted);
            byOwner.put(owner, lease);
            return Optional.of(lease);
        }
        if (urgent) {
            insert(WANTED + name, owner, WANTED_MILLIS, "", "");
        }
        return Optional.empty();
    }

    @Override
    public void close() {
        renewer.shutdownNow();
    }

    private boolean insert(String name, String owner, long millis, String unless, String replaceIf) {
        return jdbc.sql("insert into leases select ?, ?, " + NOW
                                + " + ? where not exists (select 1 from leases where name = ? and expires_at > " + NOW
                                + ")"
                                + " on conflict (name) do update set owner = excluded.owner, expires_at = excluded.expires_at "
                                + replaceIf)
                        .params(name, owner, millis, unless)
                        .update()
                == 1;
    }

    private void lookForMarks() {
        if (byOwner.isEmpty()) {
            return;
        }
        try {
            Set<String> marks = jdbc.sql("select name from leases where name like ? and expires_at > " + NOW)
                    .param(WANTED + "%")
                    .query(String.class)
                    .set();
            byOwner.values().stream()
                    .filter(lease -> marks.contains(WANTED + lease.name))
                    .forEach(lease -> lease.whenWanted.run());
        } catch (RuntimeException e) {
            LOG.debug("Could not see who waits for this instance's locks: {}", Text.cause(e));
        }
    }

    private void renew() {
        List<String> held = List.copyOf(byOwner.keySet());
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
            if (StoreTrouble.of(e).isEmpty()) {
                LOG.warn("Could not renew this instance's locks: {}", Text.cause(e));
            }
        }
    }

    /** A lease that this thread has taken. */
    final class Lease {
        private final String name;
        private final String owner;
        private final Claim claim;
        private final Runnable whenWanted;

        private Lease(String name, String owner, long since, Runnable whenWanted) {
            this.whenWanted = whenWanted;
            this.name = name;
            this.owner = owner;
            this.claim = new Claim(name, since, Duration.ofMillis(termMillis), () -> remaining(""));
        }

        /** Within a transaction, a true answer holds until the commit. */
        boolean isHeld() {
            return remaining(" for share").isPresent();
        }

        void release(Runnable ifLost) {
            claim.close();
            byOwner.remove(owner);
            Claim.aside(() -> {
                if (jdbc.sql("delete from leases where name = ? and owner = ?")
                                .params(name, owner)
                                .update()
                        == 0) {
                    ifLost.run();
                }
            });
        }

        private Optional<Duration> remaining(String lock) {
            return jdbc.sql("select expires_at - " + NOW + " from leases where name = ? and owner = ?" + lock)
                    .params(name, owner)
                    .query(Long.class)
                    .optional()
                    .map(Duration::ofMillis);
        }
    }
}
