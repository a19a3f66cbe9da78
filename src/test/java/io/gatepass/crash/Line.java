package io.gatepass.crash;

import io.gatepass.crash.Weather.Mishap;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/** What lies between one instance and all outside systems. It brings the weather, and can hold a call for a kill. */
final class Line {
    /** How a protocol throttles, cuts the connection, and stays silent. */
    record Failures<T>(T throttled, T cut, T silence) {}

    /** Where in a call that changes something the caller is to die. */
    enum Moment {
        BEFORE_EFFECT,
        BEFORE_REPLY,
        /** As the reply goes out. */
        AFTER_REPLY
    }

    /** Springs at one of the coming calls that change something, and holds it until it is released. */
    record Trap(
            Moment moment,
            AtomicInteger callsToPass,
            CompletableFuture<Void> sprung,
            CompletableFuture<Void> released) {
        private void springAt(Moment now) {
            if (now == moment) {
                sprung.complete(null);
                if (moment != Moment.AFTER_REPLY) {
                    released.join();
                }
            }
        }
    }

    private final Weather weather;
    private final AtomicInteger open = new AtomicInteger();
    private volatile Trap trap;

    Line(Weather weather) {
        this.weather = weather;
    }

    Trap setTrap(Moment moment, int callsToPass) {
        trap = new Trap(moment, new AtomicInteger(callsToPass), new CompletableFuture<>(), new CompletableFuture<>());
        return trap;
    }

    /** The calls whose reply the instance is waiting for. */
    int openCalls() {
        return open.get();
    }

    /**
     * The reply to a call, or one of the failures.
     *
     * @param change the kind of change that it makes; empty for a read
     */
    <T> T carry(String system, Optional<String> change, Supplier<T> effect, Failures<T> failures) {
        Trap set = trap;
        open.incrementAndGet();
        try {
            return change.isPresent() && set != null && set.callsToPass().getAndDecrement() == 0
                    ? through(set, effect)
                    : through(weather.next(system, change), effect, failures);
        } finally {
            open.decrementAndGet();
        }
    }

    private static <T> T through(Trap trap, Supplier<T> effect) {
        trap.springAt(Moment.BEFORE_EFFECT);
        if (trap.moment() == Moment.BEFORE_EFFECT) {
            throw new CancellationException("The call died with its caller");
        }
        T reply = effect.get();
        trap.springAt(trap.moment());
        return reply;
    }

    private static <T> T through(Mishap mishap, Supplier<T> effect, Failures<T> failures) {
        return switch (mishap) {
            case NONE -> effect.get();
            case THROTTLED -> failures.throttled();
            case TIMED_OUT -> failures.silence();
            case REPLY_LOST, REPLY_TIMED_OUT -> {
                effect.get();
                yield mishap == Mishap.REPLY_LOST ? failures.cut() : failures.silence();
            }
        };
    }
}
