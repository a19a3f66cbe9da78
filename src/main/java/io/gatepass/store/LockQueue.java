package io.gatepass.store;

import static java.util.Objects.requireNonNull;

import io.gatepass.outside.Rank;
import io.gatepass.outside.Turns;
import io.gatepass.outside.Urgency;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The threads of this process that want one lock. Only a few wait on a worker. The others are told when to come back,
 * so that a burst on one target leaves the workers to the other targets.
 */
final class LockQueue {
    /** The holder and the next. */
    private static final int PLACES = 2;

    /** Shorter than a step on a gateway, so that the lock is never idle, and long enough that coming back costs little. */
    private static final long SPACING = TimeUnit.MILLISECONDS.toNanos(50);

    private static final long LONGEST_WAIT = TimeUnit.SECONDS.toNanos(30);

    final Turns turns = new Turns();
    private final List<Urgency> users = new ArrayList<>();
    private @Nullable Rank holder;
    private long bookedUntil = System.nanoTime();

    /** Takes a place and returns zero, or returns how long to stay away. Urgent work always gets a place. */
    synchronized Duration join(Urgency urgency) {
        if (users.size() >= PLACES && !urgency.precedes(Urgency.PROVISIONING)) {
            long now = System.nanoTime();

            long wait = Math.min(LONGEST_WAIT, Math.max(0, bookedUntil - now) + SPACING);
            bookedUntil = now + wait;
            return Duration.ofNanos(wait);
        }
        users.add(urgency);
        hurryHolder();
        return Duration.ZERO;
    }

    /** Called by the thread that has got the turn. */
    synchronized void begin() {
        holder = Rank.current();

        hurryHolder();
    }

    synchronized void end() {
        requireNonNull(holder).settle();
        holder = null;

        turns.leave();
    }

    /** Gives up a place, and says whether that was the last. */
    synchronized boolean leave(Urgency urgency) {
        users.remove(urgency);
        return users.isEmpty();
    }

    /** For a thread of another instance that waits. */
    synchronized void hurry() {
        if (holder != null) {
            holder.hurry(Urgency.REVOCATION);
        }
    }

    private void hurryHolder() {
        if (holder != null) {
            users.forEach(holder::hurry);
        }
    }
}
