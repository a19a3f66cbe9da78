package io.gatepass.notification;

import io.gatepass.credential.Handover;
import io.gatepass.discovery.Api;
import io.gatepass.subscription.Subscription;
import org.jspecify.annotations.Nullable;

/**
 * A notification with everything that a channel needs to word it.
 *
 * @param subscription as it is now, which may be later than the event
 * @param itemId the API's id in the catalog
 * @param apiUrl the API's page in the catalog
 */
public record Notice(
        Notification notification,
        Subscription subscription,
        Api api,
        String itemId,
        String apiUrl,
        @Nullable Handover credential) {}
