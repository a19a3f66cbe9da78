package io.gatepass.crash;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import org.awaitility.Awaitility;

/** Waits for as long as the run as a whole moves, so that a slow machine takes longer and does not fail. */
final class Progress {
    /** Three times the longest pause between two attempts at a gateway. */
    private static final Duration STANDSTILL = Duration.ofSeconds(90);

    private volatile long lastNanos = System.nanoTime();

    void made() {
        lastNanos = System.nanoTime();
    }

    boolean standsStill() {
        return System.nanoTime() - lastNanos > STANDSTILL.toNanos();
    }

    /** False when the run stood still before this came true. That it came true is progress. */
    boolean await(BooleanSupplier condition) {
        boolean met = awaitQuietly(condition);
        if (met) {
            made();
        }
        return met;
    }

    /** For what also comes true in a run that is stuck. */
    boolean awaitQuietly(BooleanSupplier condition) {
        var met = new AtomicBoolean();
        Awaitility.await()
                .pollInSameThread()
                .dontCatchUncaughtExceptions()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(100))
                .forever()
                .until(() -> {
                    met.set(condition.getAsBoolean());
                    return met.get() || standsStill();
                });
        return met.get();
    }
}
