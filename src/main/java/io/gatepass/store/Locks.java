package io.gatepass.store;

import io.gatepass.common.Ids;
import io.gatepass.outside.CommonFault;
import io.gatepass.outside.Fault;
import io.gatepass.outside.Turns;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/**
 * Named locks that are held across calls to a gateway. Threads of this process queue by urgency; on a shared database
 * the winner also takes a lease.
 */
@Component
public final class Locks implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(2);
    private static final Duration COME_BACK = Duration.ofMillis(100);

    private final Map<String, Entry> entries = new HashMap<>();
    private final @Nullable Leases leases;

    Locks(JdbcClient jdbc, StoreSettings settings) {
        // Half the lease, so that a dead instance's locks have lapsed by the time its work is picked up.
        this.leases = settings.dialect().isShared()
                ? new Leases(jdbc, settings.lease().dividedBy(2))
                : null;
    }

    /** Waits briefly, then gives up with a {@link CommonFault#WORKER_BUSY} so that the worker can do other work. */
    public Held hold(String name) {
        Entry entry = join(name);
        boolean entered = false;
        boolean held = false;
        try {
            String owner = Ids.random(20);
            entered = entry.turns.enter(PATIENCE);
            held = entered && (leases == null || leases.take(name, owner));
            if (held) {
                return new Held(name, owner, entry);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            if (!held) {
                leave(name, entry, entered);
            }
        }
        throw busy(name);
    }

    @Override
    public void close() {
        if (leases != null) {
            leases.close();
        }
    }

    private synchronized Entry join(String name) {
        Entry entry = entries.computeIfAbsent(name, key -> new Entry());
        entry.users++;
        return entry;
    }

    private synchronized void leave(String name, Entry entry, boolean entered) {
        if (entered) {
            entry.turns.leave();
        }
        if (--entry.users == 0) {
            entries.remove(name);
        }
    }

    private static Fault busy(String name) {
        return Fault.delay(CommonFault.WORKER_BUSY, "Another worker has " + name + ".")
                .retryAfter(COME_BACK);
    }

    private static final class Entry {
        final Turns turns = new Turns();
        int users;
    }

    /** A lock that this thread has. */
    public final class Held implements AutoCloseable {
        private final String name;
        private final String owner;
        private final Entry entry;

        private Held(String name, String owner, Entry entry) {
            this.name = name;
            this.owner = owner;
            this.entry = entry;
        }

        /** Call in each transaction that records the work: an instance that was paused may have lost the lock. */
        public void verify() {
            if (leases != null && !leases.isHeld(name, owner)) {
                throw busy(name);
            }
        }

        @Override
        public void close() {
            try {
                if (leases != null) {
                    leases.release(name, owner);
                }
            } finally {
                leave(name, entry, true);
            }
        }
    }
}
