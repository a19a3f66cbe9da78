package io.gatepass.outside;

import java.util.function.Supplier;

/** Who goes first when threads wait for the same rate limit or lock. The most urgent comes first. */
public enum Urgency {
    REVOCATION,
    /** A person or portal waits for the answer. Threads that say nothing else have this urgency. */
    REQUEST,
    PROVISIONING,
    BACKGROUND;

    public static Urgency current() {
        return Rank.current().own;
    }

    public boolean precedes(Urgency other) {
        return compareTo(other) < 0;
    }

    /** Runs the work on this thread with this urgency. */
    public <T> T apply(Supplier<T> work) {
        Rank rank = Rank.current();
        Urgency before = rank.own;
        rank.own = this;
        try {
            return work.get();
        } finally {
            rank.own = before;
        }
    }
}
