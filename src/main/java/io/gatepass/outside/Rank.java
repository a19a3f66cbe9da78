package io.gatepass.outside;

/** A thread's place in every queue: that of its own {@link Urgency}, or of a more urgent thread that it holds up. */
public final class Rank {
    private static final ThreadLocal<Rank> CURRENT = ThreadLocal.withInitial(Rank::new);

    volatile Urgency own = Urgency.REQUEST;
    private volatile Urgency lent = Urgency.BACKGROUND;

    private Rank() {}

    public static Rank current() {
        return CURRENT.get();
    }

    /** Lets this thread go as early as the one that waits for it, until {@link #settle}. */
    public void hurry(Urgency waiting) {
        if (waiting.precedes(lent)) {
            lent = waiting;
        }
    }

    public void settle() {
        lent = Urgency.BACKGROUND;
    }

    Urgency urgency() {
        Urgency borrowed = lent;
        return borrowed.precedes(own) ? borrowed : own;
    }
}
