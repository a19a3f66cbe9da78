package io.gatepass.outside;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** A queue of threads in which the one of the highest {@link Rank}, and among those the earliest, has the turn. */
public final class Turns {
    private final ReentrantLock lock = new ReentrantLock();
    private final List<Waiter> waiting = new ArrayList<>();
    private @Nullable Waiter inside;

    /** Waits for the turn. When this returns true the caller must {@link #leave}. */
    public boolean enter(Duration patience) throws InterruptedException {
        lock.lock();
        var self = new Waiter(Rank.current(), lock.newCondition());
        try {
            waiting.add(self);
            if (inside == null) {
                callNext();
            }
            long left = patience.toNanos();
            while (!self.equals(inside) && left > 0) {
                left = self.called().awaitNanos(left);
            }
            return self.equals(inside);
        } catch (InterruptedException e) {
            if (self.equals(inside)) {
                callNext();
            }
            throw e;
        } finally {
            waiting.remove(self);
            lock.unlock();
        }
    }

    public void leave() {
        lock.lock();
        try {
            callNext();
        } finally {
            lock.unlock();
        }
    }

    /** A search and not a heap, since ranks change while threads wait. */
    private void callNext() {
        inside = waiting.stream()
                .reduce((first, later) ->
                        later.rank().urgency().precedes(first.rank().urgency()) ? later : first)
                .orElse(null);
        if (inside != null) {
            waiting.remove(inside);
            inside.called().signal();
        }
    }

    private record Waiter(Rank rank, Condition called) {}
}
