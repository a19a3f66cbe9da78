package io.gatepass.outside;

import java.util.function.Supplier;

/** Who goes first when threads wait for the same rate limit or lock. The most urgent comes first. */
public enum Urgency {
    REVOCATION,
    /** A person or portal waits for the answer. Threads that say nothing else have this urgency. */
    REQUEST,
    PROVISIONING,
    BACKGROUND;

    private static final ThreadLocal<Urgency> CURRENT = ThreadLocal.withInitial(() -> REQUEST);

    public static Urgency current() {
        return CURRENT.get();
    }

    /** Runs the work on this thread with this urgency. */
    public <T> T apply(Supplier<T> work) {
        Urgency before = CURRENT.get();
        CURRENT.set(this);
        try {
            return work.get();
        } finally {
            CURRENT.set(before);
        }
    }
}
