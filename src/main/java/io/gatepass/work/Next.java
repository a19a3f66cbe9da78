package io.gatepass.work;

import io.gatepass.outside.CommonFault;
import io.gatepass.outside.Fault;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * When a job runs again for its key.
 *
 * @param delay null when it is done until someone wakes it
 * @param notAfter a time that cuts the delay short
 */
public record Next(
        @Nullable Duration delay, boolean failed, @Nullable Instant notAfter) {
    public static final Next DONE = new Next(null, false);

    private static final long FIRST_RETRY_MILLIS = 500;

    private Next(@Nullable Duration delay, boolean failed) {
        this(delay, failed, null);
    }

    /** For a deadline, which a pause between the end of the run and its recording must not put off. */
    public static Next at(Instant time) {
        return new Next(Duration.ofDays(36_500), false, time);
    }

    public static Next after(Duration delay) {
        return new Next(delay, false);
    }

    /**
     * Waits twice as long after each failure, up to the limit, and never less than the fault asks for. Waiting for
     * another worker is no failure.
     */
    public static Next retry(Fault fault, int failures, Duration limit) {
        Duration asked = fault.retryAfter().orElse(Duration.ZERO);
        if (fault.code() == CommonFault.WORKER_BUSY) {
            return after(asked);
        }
        long ceiling =
                Math.min(FIRST_RETRY_MILLIS << Math.min(failures, 20), Math.max(FIRST_RETRY_MILLIS, limit.toMillis()));
        Duration backoff = Duration.ofMillis(ThreadLocalRandom.current().nextLong(ceiling * 3 / 4, ceiling + 1));
        return new Next(Collections.max(List.of(backoff, asked)), true);
    }

    /** The same, but in time for a deadline. */
    public Next atMost(Duration limit) {
        return delay != null && delay.compareTo(limit) > 0 ? new Next(limit, failed, notAfter) : this;
    }
}
