package io.gatepass.subscription;

/**
 * Published in the transaction that changes a subscription's state, so that follow-up work commits with it.
 *
 * @param subscription as it is now
 */
public record SubscriptionChanged(Subscription subscription) {}
