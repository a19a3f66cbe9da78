package io.gatepass.outside;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** A token bucket that serves waiting threads by {@link Urgency}, which general-purpose rate limiters cannot do. */
public final class Pacer {
    private static final Duration FOREVER = Duration.ofDays(1);
    private static final long LONGEST_PARK = TimeUnit.MILLISECONDS.toNanos(50);

    private final Turns turns = new Turns();
    private final double perSecond;
    private final int burst;
    private final Clock clock;
    private double tokens;
    private Instant filled;

    /** A rate of 0 means no limit. */
    public Pacer(double perSecond, int burst, Clock clock) {
        this.perSecond = perSecond;
        this.burst = burst;
        this.clock = clock;
        this.tokens = burst;
        this.filled = clock.instant();
    }

    /** Blocks until one call may be made. For limits whose wait is short. */
    public void acquire() {
        if (perSecond == 0) {
            return;
        }
        try {
            if (!turns.enter(FOREVER)) {
                throw Fault.delay(CommonFault.WORKER_BUSY, "More urgent work used up the rate limit.");
            }
            try {
                for (Duration wait = tryAcquire(); !wait.isZero(); wait = tryAcquire()) {
                    LockSupport.parkNanos(Math.min(wait.toNanos(), LONGEST_PARK));
                    if (Thread.interrupted()) {
                        throw new InterruptedException();
                    }
                }
            } finally {
                turns.leave();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw Fault.delay(CommonFault.WORKER_BUSY, "Interrupted while waiting for the rate limit.");
        }
    }

    /** Takes a permit and returns zero, or takes none and returns how long it is until the next one. */
    public synchronized Duration tryAcquire() {
        if (perSecond == 0) {
            return Duration.ZERO;
        }
        Instant now = clock.instant();
        double seconds = Math.max(0, Duration.between(filled, now).toNanos() / 1e9);
        tokens = Math.min(burst, tokens + seconds * perSecond);
        filled = now;
        if (tokens >= 1) {
            tokens--;
            return Duration.ZERO;
        }
        return Duration.ofNanos((long) Math.ceil((1 - tokens) / perSecond * 1e9));
    }
}
