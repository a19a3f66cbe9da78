package io.gatepass.catalog.sensedia;

import static java.util.Objects.requireNonNull;

import io.gatepass.outside.Fault;
import io.gatepass.work.Next;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** The time that one call of the portal has. Nothing here waits past its deadline. */
final class Turn {
    /** Finds what another instance did, of which no event tells. */
    private static final Duration POLL = Duration.ofMillis(200);

    private final Instant deadline;
    private final Clock clock;
    private final ExecutorService lookups;
    private final Semaphore news;

    Turn(Instant deadline, Clock clock, ExecutorService lookups, Semaphore news) {
        this.deadline = deadline;
        this.clock = clock;
        this.lookups = lookups;
        this.news = news;
    }

    Instant deadline() {
        return deadline;
    }

    Duration left() {
        return Duration.between(clock.instant(), deadline);
    }

    /** A turn that ends this long from now. */
    Turn lasting(Duration time) {
        return new Turn(clock.instant().plus(time), clock, lookups, news);
    }

    void wake() {
        news.release();
    }

    /** Whether the condition came true in time. */
    boolean await(BooleanSupplier condition) {
        while (!condition.getAsBoolean()) {
            if (isOver()) {
                return false;
            }
            try {
                if (news.tryAcquire(Math.min(POLL.toMillis(), left().toMillis() + 1), TimeUnit.MILLISECONDS)) {
                    news.drainPermits();
                }
            } catch (InterruptedException e) {
                throw interrupted();
            }
        }
        return true;
    }

    /** Repeats the attempt for as long as its faults may pass. */
    <T> T retry(Supplier<T> attempt) {
        for (int failures = 0; ; failures++) {
            try {
                return attempt.get();
            } catch (Fault fault) {
                if (!fault.isTransient()) {
                    throw fault;
                }
                Instant again = clock.instant()
                        .plus(requireNonNull(Next.retry(fault, failures, Duration.ofSeconds(4))
                                .delay()));
                if (!await(() -> !clock.instant().isBefore(again)) || isOver()) {
                    throw Unfinished.late(fault.failure().toString());
                }
            }
        }
    }

    /** Reads from the gateway on another thread, since its own timeout may be longer than this turn. */
    <T> T ask(Supplier<T> question) {
        return retry(() -> {
            Future<T> answer = lookups.submit(question::get);
            try {
                return answer.get(left().toMillis(), TimeUnit.MILLISECONDS);
            } catch (ExecutionException e) {
                throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
            } catch (TimeoutException e) {
                throw Unfinished.late("The gateway has not answered.");
            } catch (InterruptedException e) {
                throw interrupted();
            } finally {
                answer.cancel(false);
            }
        });
    }

    private boolean isOver() {
        return !clock.instant().isBefore(deadline);
    }

    private static Unfinished interrupted() {
        Thread.currentThread().interrupt();
        return Unfinished.late("Gatepass is stopping.");
    }
}
