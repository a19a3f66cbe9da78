package io.gatepass.outside;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** A rate limit that serves waiting threads by {@link Urgency}, which general-purpose rate limiters cannot do. */
public final class Pacer {
    private static final Duration FOREVER = Duration.ofDays(1);
    private static final long LONGEST_PARK = TimeUnit.MILLISECONDS.toNanos(50);

    private final Turns turns = new Turns();
    private final double perSecond;
    private final Bucket bucket;
    private final Clock clock;

    /** A limit of this process alone. A rate of 0 means no limit. */
    public Pacer(double perSecond, int burst, Clock clock) {
        this(Limits.own(clock), "", perSecond, burst, clock);
    }

    Pacer(Limits limits, String name, double perSecond, int burst, Clock clock) {
        this.perSecond = perSecond;
        this.bucket = perSecond == 0
                ? patience -> Duration.ZERO
                : limits.bucket(name, Duration.ofNanos(Math.round(1e9 / perSecond)), burst);
        this.clock = clock;
    }

    /**
     * Blocks until one call may be made. For limits whose wait is short. Only the thread whose turn it is reserves a
     * permit, so instances take turns too, and none can book the others out.
     */
    public void acquire() {
        if (perSecond == 0) {
            return;
        }
        try {
            if (!turns.enter(FOREVER)) {
                throw Fault.delay(CommonFault.WORKER_BUSY, "More urgent work used up the rate limit.");
            }
            try {
                waitFor(bucket.reserve(FOREVER));
            } finally {
                turns.leave();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw Fault.delay(CommonFault.WORKER_BUSY, "Interrupted while waiting for the rate limit.");
        }
    }

    /** Takes a permit and returns zero, or takes none and returns how long it is until the next one. */
    public Duration tryAcquire() {
        return bucket.reserve(Duration.ZERO);
    }

    double perSecond() {
        return perSecond;
    }

    private void waitFor(Duration wait) throws InterruptedException {
        Instant due = clock.instant().plus(wait);
        long latest = System.nanoTime() + wait.toNanos();
        for (long left = wait.toNanos();
                left > 0;
                left = Math.min(
                        latest - System.nanoTime(),
                        Duration.between(clock.instant(), due).toNanos())) {
            LockSupport.parkNanos(Math.min(left, LONGEST_PARK));
            if (Thread.interrupted()) {
                throw new InterruptedException();
            }
        }
    }
}
