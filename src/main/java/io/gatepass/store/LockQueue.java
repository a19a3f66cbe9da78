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
    /** The holder, and enough behind it that the lock is never idle. */
    private static final int PLACES = 3;

    private static final long SHORTEST_TURN = TimeUnit.MILLISECONDS.toNanos(50);
    private static final long LONGEST_WAIT = TimeUnit.SECONDS.toNanos(30);

    final Turns turns = new Turns();
    private final List<Urgency> users = new ArrayList<>();
    private @Nullable Rank holder;
    private long heldSince = System.nanoTime();
    private long lastTurn;
    private long bookedUntil = heldSince;

    /** Takes a place and returns zero, or returns how long to stay away. Urgent work always gets a place. */
    synchronized Duration join(Urgency urgency) {
        if (users.size() >= PLACES && !urgency.precedes(Urgency.PROVISIONING)) {
            long now = System.nanoTime();
            // Half a turn each: who comes back early is sent away again, but who comes late leaves the lock idle.
            long turn = Math.max(SHORTEST_TURN, lastTurn > 0 ? lastTurn : now - heldSince) / 2;
            long wait = Math.min(LONGEST_WAIT, Math.max(0, bookedUntil - now) + turn);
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
        heldSince = System.nanoTime();
        hurryHolder();
    }

    synchronized void end() {
        requireNonNull(holder).settle();
        holder = null;
        lastTurn = System.nanoTime() - heldSince;
        turns.leave();
    }

    /** Gives up a place, and says whether that was the last. */
    synchronized boolean leave(Urgency urgency) {
        users.remove(urgency);
        return users.isEmpty();
    }

    private void hurryHolder() {
        if (holder != null) {
            users.forEach(holder::hurry);
        }
    }
}
