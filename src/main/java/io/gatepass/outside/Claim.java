package io.gatepass.outside;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * A thread's right to a job or a lock, which another instance takes over when this one falls silent. Every statement,
 * commit and outside call first asks for {@link #requireAll}, so a thread that was paused for too long stops at its next
 * move. The database is asked only when so much time has passed that the right may be gone.
 */
public final class Claim implements AutoCloseable {
    private static final ThreadLocal<List<Claim>> HELD = ThreadLocal.withInitial(List::of);

    private final String what;
    private final Supplier<Optional<Duration>> remaining;
    private long sureUntil;
    private boolean lost;

    /**
     * Binds it to this thread until it is closed.
     *
     * @param since the {@link System#nanoTime} before the right was last renewed
     * @param term how long nobody takes it over after a renewal
     * @param remaining asks the database how much of the term is left; empty when the right is another's
     */
    public Claim(String what, long since, Duration term, Supplier<Optional<Duration>> remaining) {
        this.what = what;
        this.remaining = remaining;
        this.sureUntil = trusted(since, term);
        HELD.set(Stream.concat(HELD.get().stream(), Stream.of(this)).toList());
    }

    /** Throws a {@link CommonFault#WORKER_BUSY} when this thread has lost any of its claims. */
    public static void requireAll() {
        for (Claim claim : HELD.get()) {
            if (!claim.holds()) {
                throw Fault.delay(CommonFault.WORKER_BUSY, "Another instance has taken over " + claim.what + ".")
                        .retryAfter(Duration.ofMillis(100));
            }
        }
    }

    /** Runs work that is right whoever has the claims now. */
    public static void aside(Runnable work) {
        List<Claim> held = HELD.get();
        HELD.set(List.of());
        try {
            work.run();
        } finally {
            HELD.set(held);
        }
    }

    /** Whether it was found to be lost. Does not ask the database. */
    public boolean isLost() {
        return lost;
    }

    private boolean holds() {
        long now = System.nanoTime();
        if (!lost && now - sureUntil >= 0) {
            aside(() -> remaining.get().ifPresentOrElse(left -> sureUntil = trusted(now, left), () -> lost = true));
        }
        return !lost;
    }

    @Override
    public void close() {
        HELD.set(HELD.get().stream().filter(claim -> !claim.equals(this)).toList());
    }

    /** Half of the term, which leaves the other half for the move itself and for clocks that differ. */
    private static long trusted(long since, Duration term) {
        return since + term.toNanos() / 2;
    }
}
