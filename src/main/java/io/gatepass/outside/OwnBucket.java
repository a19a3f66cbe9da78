package io.gatepass.outside;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;

/** Permits that only this process draws on. */
final class OwnBucket implements Bucket {
    private final Duration gap;
    private final Duration slack;
    private final Clock clock;
    private Instant fullAt = Instant.EPOCH;

    OwnBucket(Duration gap, int burst, Clock clock) {
        this.gap = gap;
        this.slack = gap.multipliedBy(burst - 1L);
        this.clock = clock;
    }

    @Override
    public synchronized Duration reserve(Duration patience) {
        Instant now = clock.instant();
        // At most one permit is reserved ahead. Anything later means that the clock was set back.
        Instant latest = now.plus(slack).plus(gap.multipliedBy(2));
        Instant from = fullAt.isAfter(latest) ? latest : fullAt.isAfter(now) ? fullAt : now;
        Duration wait = Duration.between(now, from).minus(slack);
        fullAt = wait.compareTo(patience) <= 0 ? from.plus(gap) : from;
        return wait.isNegative() ? Duration.ZERO : wait;
    }
}
