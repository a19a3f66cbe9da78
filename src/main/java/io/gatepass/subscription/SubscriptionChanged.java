package io.gatepass.subscription;

import org.jspecify.annotations.Nullable;

/**
 * Published in the transaction that changes a subscription's state, so that follow-up work commits with it.
 *
 * @param subscription as it is now
 * @param from null for a new subscription
 */
public record SubscriptionChanged(
        Subscription subscription, @Nullable State from) {}
