package io.gatepass.testing;

import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.awaitility.core.ThrowingRunnable;

/** Waits for background work by looking at its result, for 30 seconds or as long as -Dpatience says. */
public final class Eventually {
    private Eventually() {}

    public static void holds(ThrowingRunnable assertion) {
        patiently().untilAsserted(assertion);
    }

    public static <T> T get(Callable<T> value, Predicate<? super T> ready) {
        return patiently().until(value, ready);
    }

    private static ConditionFactory patiently() {
        return Awaitility.await()
                .pollInSameThread()
                .dontCatchUncaughtExceptions()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(20))
                .atMost(Duration.ofSeconds(Integer.getInteger("patience", 30)));
    }
}
