package io.gatepass.subscription;

import io.gatepass.outside.Failure;
import org.slf4j.spi.LoggingEventBuilder;

/** Log lines about one subscription. Each names its id, API and gateway, in the text and as fields of the JSON format. */
public final class SubscriptionLog {
    private SubscriptionLog() {}

    /** The text continues "Subscription ... to API ... on gateway ...". */
    public static void about(LoggingEventBuilder line, Subscription subscription, String text) {
        line.addKeyValue("subscriptionId", subscription.id())
                .addKeyValue("apiId", subscription.apiId())
                .addKeyValue("gateway", subscription.gateway())
                .log(
                        "Subscription {} to API {} on gateway {} {}",
                        subscription.id(),
                        subscription.apiId(),
                        subscription.gateway(),
                        text);
    }

    public static void failure(LoggingEventBuilder line, Subscription subscription, String text, Failure failure) {
        about(
                line.addKeyValue("code", failure.code()).addKeyValue("remedy", failure.remedy()),
                subscription,
                text + ". " + failure);
    }
}
