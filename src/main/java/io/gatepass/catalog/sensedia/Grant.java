package io.gatepass.catalog.sensedia;

import io.gatepass.subscription.Subscription;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One stage of a wish, which becomes one subscription. */
record Grant(Wish wish, String apiId, @Nullable String planId) {
    boolean isMetBy(Subscription subscription) {
        return apiId.equals(subscription.apiId()) && Objects.equals(planId, subscription.requestedTarget());
    }
}
