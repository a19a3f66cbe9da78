package io.gatepass.outside;

import java.time.Duration;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;

/** A queue of threads in which the most urgent, and among those the earliest, has the turn. */
public final class Turns {
    private final ReentrantLock lock = new ReentrantLock();
    private final PriorityQueue<Waiter> waiting =
            new PriorityQueue<>(Comparator.comparing(Waiter::urgency).thenComparingLong(Waiter::arrival));
    private long arrivals;
    private boolean taken;

    /** Waits for the turn. When this returns true the caller must {@link #leave}. */
    public boolean enter(Duration patience) throws InterruptedException {
        lock.lock();
        var self = new Waiter(Urgency.current(), arrivals++, lock.newCondition());
        try {
            waiting.add(self);
            long left = patience.toNanos();
            while (taken || !self.equals(waiting.peek())) {
                if (left <= 0) {
                    return false;
                }
                left = self.called().awaitNanos(left);
            }
            taken = true;
            return true;
        } finally {
            waiting.remove(self);
            callNext();
            lock.unlock();
        }
    }

    public void leave() {
        lock.lock();
        try {
            taken = false;
            callNext();
        } finally {
            lock.unlock();
        }
    }

    private void callNext() {
        Waiter next = waiting.peek();
        if (!taken && next != null) {
            next.called().signal();
        }
    }

    private record Waiter(Urgency urgency, long arrival, Condition called) {}
}
