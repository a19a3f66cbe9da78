package io.gatepass.subscription;

import org.jspecify.annotations.Nullable;

/** A suspension or resumption that someone has asked for, and that the gateway has yet to confirm. */
public record Pending(Action action, String actor, @Nullable String reason) {
    /** Published in the transaction that asks for it. */
    public record Asked(Subscription subscription) {}
}
