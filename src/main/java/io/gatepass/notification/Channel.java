package io.gatepass.notification;

import io.gatepass.outside.Fault;
import io.gatepass.subscription.Subscription;

/** One way of telling someone. Storing, ordering and retrying are the caller's work, and each channel has its own workers. */
public interface Channel {
    /** A lower-case word. */
    String name();

    /** Asked once, in the transaction that makes the event. */
    boolean carries(Event event, Subscription subscription);

    /**
     * Returns once the other side has taken the notice, and otherwise throws a {@link Fault}: a refusal when trying again
     * is of no use. It may be called again with the same {@link Notification#id()}.
     */
    void deliver(Notice notice);
}
