package io.gatepass.catalog.builtin.console;

import io.gatepass.common.Page;
import io.gatepass.common.PageRequest;
import io.gatepass.discovery.Api;
import io.gatepass.discovery.Apis;
import io.gatepass.subscription.Subscription;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Pages of subscriptions as the console lists them. */
@Component
public final class Lists {
    private static final int PER_PAGE = 50;

    private final Apis apis;

    Lists(Apis apis) {
        this.apis = apis;
    }

    /** A subscription with the API that it is for. */
    public record Row(Subscription subscription, Api api) {}

    static PageRequest page(@Nullable String cursor) {
        return PageRequest.of(String.valueOf(PER_PAGE), cursor);
    }

    Page<Row> of(Page<Subscription> page) {
        Map<String, Api> known = new HashMap<>();
        return page.map(subscription -> new Row(subscription, known.computeIfAbsent(subscription.apiId(), apis::get)));
    }
}
