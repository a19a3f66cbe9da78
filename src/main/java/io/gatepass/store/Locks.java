package io.gatepass.store;

import io.gatepass.outside.Claim;
import io.gatepass.outside.CommonFault;
import io.gatepass.outside.Fault;
import io.gatepass.outside.Urgency;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEventPublisher;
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

    private final Map<String, LockQueue> queues = new HashMap<>();
    private final @Nullable Leases leases;
    private final ApplicationEventPublisher events;

    Locks(JdbcClient jdbc, StoreSettings settings, ApplicationEventPublisher events) {
        // Half the lease, so that a dead instance's locks have lapsed by the time its work is picked up.
        this.leases = settings.dialect().isShared()
                ? new Leases(jdbc, settings.lease().dividedBy(2))
                : null;
        this.events = events;
    }

    /** Published when a thread lets go of a lock that another instance has had meanwhile. A call of the thread may have come late. */
    public record Lost(String name) {}

    /** Waits briefly, then gives up with a {@link CommonFault#WORKER_BUSY} so that the worker can do other work. */
    public Held hold(String name) {
        var held = new Held(name);
        boolean taken = false;
        try {
            taken = held.take();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            if (!taken) {
                held.close();
            }
        }
        if (!taken) {
            throw busy(name, COME_BACK);
        }
        return held;
    }

    @Override
    public void close() {
        if (leases != null) {
            leases.close();
        }
    }

    private synchronized LockQueue join(String name, Urgency urgency) {
        LockQueue queue = queues.computeIfAbsent(name, key -> new LockQueue());
        Duration away = queue.join(urgency);
        if (!away.isZero()) {
            throw busy(name, away);
        }
        return queue;
    }

    private synchronized void leave(String name, LockQueue queue, Urgency urgency) {
        if (queue.leave(urgency)) {
            queues.remove(name);
        }
    }

    private static Fault busy(String name, Duration away) {
        return Fault.delay(CommonFault.WORKER_BUSY, "Another worker has " + name + ".")
                .retryAfter(away);
    }

    /** A lock that this thread has, and that this thread must close. */
    public final class Held implements AutoCloseable {
        private final String name;
        private final Urgency urgency = Urgency.current();
        private final LockQueue queue;
        private boolean entered;
        private Leases.@Nullable Lease lease;

        private Held(String name) {
            this.name = name;
            this.queue = join(name, urgency);
        }

        /**
         * Call in each transaction that records the work. Unlike a {@link Claim} it goes by no clock, so it holds even
         * after the whole machine was frozen.
         */
        public void verify() {
            if (lease != null && !lease.isHeld()) {
                throw busy(name, COME_BACK);
            }
        }

        @Override
        public void close() {
            try {
                if (lease != null) {
                    lease.release(() -> events.publishEvent(new Lost(name)));
                }
            } finally {
                if (entered) {
                    queue.end();
                }
                leave(name, queue, urgency);
            }
        }

        private boolean take() throws InterruptedException {
            entered = queue.turns.enter(PATIENCE);
            if (!entered) {
                return false;
            }
            queue.begin();
            if (leases != null) {
                lease = leases.take(name, urgency.precedes(Urgency.PROVISIONING), queue::hurry)
                        .orElse(null);
            }
            return leases == null || lease != null;
        }
    }
}
