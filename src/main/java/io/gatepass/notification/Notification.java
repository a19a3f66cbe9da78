package io.gatepass.notification;

import io.gatepass.outside.Failure;
import io.gatepass.subscription.State;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One event on its way through one channel.
 *
 * @param step the subscription's step at the event
 * @param action the subscription's state at the event
 * @param message the reason or the error at the event
 * @param credentialId the credential that it hands over
 */
public record Notification(
        String id,
        String subscriptionId,
        int step,
        String channel,
        Event event,
        State action,
        @Nullable String message,
        @Nullable String credentialId,
        Status state,
        int attempts,
        @Nullable Failure error,
        Instant giveUpAt,
        Instant createdAt,
        Instant updatedAt) {

    /** How far it has come. */
    public enum Status {
        PENDING,
        DELIVERED,
        /** Refused for good, or not taken within three days. It waits for a manual retry. */
        FAILED,
        /** Its credential was revoked before it could be sent. */
        DROPPED
    }
}
