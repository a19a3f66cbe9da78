package io.gatepass.validation.wso2;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;
import tools.jackson.databind.JsonNode;

/** Finds things in the stores, and on a miss asks the data API. It may answer with every row, so each is checked. */
@Component
@ConditionalOnBean(Wso2Settings.class)
final class Lookups {
    /** As in /t/tenant/group/orders/1.0.0. */
    private static final int LONGEST_UNKNOWN_CONTEXT = 5;

    private final Stores stores;
    private final Questions questions;

    Lookups(Stores stores, Questions questions) {
        this.stores = stores;
        this.questions = questions;
    }

    Rows.@Nullable KeyMapping key(String consumerKey) {
        Rows.KeyMapping known = stores.keys.get(consumerKey);
        return known != null
                ? known
                : fetch(
                        stores.keys,
                        consumerKey,
                        "application-key-mappings",
                        Map.of("consumerKey", consumerKey),
                        row -> Optional.of(Rows.KeyMapping.of(row))
                                .filter(found -> found.consumerKey().equals(consumerKey) && stores.isOurs(row)));
    }

    Rows.@Nullable Application application(int id) {
        Rows.Application known = stores.applications.get(id);
        return known != null
                ? known
                : fetch(
                        stores.applications,
                        id,
                        "applications",
                        Map.of("appId", String.valueOf(id)),
                        row -> Optional.of(Rows.Application.of(row)).filter(found -> found.id() == id));
    }

    Rows.@Nullable Subscription subscription(Rows.Pair pair) {
        Rows.Subscription known = stores.subscriptions.get(pair);
        return known != null
                ? known
                : fetch(
                        stores.subscriptions,
                        pair,
                        "subscriptions",
                        Map.of("apiId", String.valueOf(pair.apiId()), "appId", String.valueOf(pair.applicationId())),
                        row -> Optional.of(Rows.Subscription.of(row))
                                .filter(found -> found.pair().equals(pair)));
    }

    /** The API, with its operations unless it is blocked. */
    Stores.@Nullable Match api(List<String> path) {
        Stores.Match match = stores.match(path);
        for (int length = Math.min(path.size(), LONGEST_UNKNOWN_CONTEXT); match == null && length > 1; length--) {
            fetchApi(List.copyOf(path.subList(0, length)), path.get(length - 1), null);
            match = stores.match(path);
        }
        if (match == null || match.api().operations() != null || match.api().isBlocked()) {
            return match;
        }
        fetchApi(match.api().context(), match.api().version(), match.api());
        match = stores.match(path);
        return match == null || match.api().operations() == null ? null : match;
    }

    private void fetchApi(List<String> context, String version, @Nullable ManagedApi seen) {
        questions.ask("apis", seen == null ? context : seen, () -> {
            stores.server.rows("apis", Map.of("context", "/" + String.join("/", context), "version", version), row -> {
                ManagedApi found = ManagedApi.ofRow(row);
                if (found.context().equals(context)) {
                    stores.apis.fetched(found.id(), seen, found.withStatusOf(seen, true));
                    stores.indexApis();
                }
            });
            return true;
        });
    }

    private <K, V> @Nullable V fetch(
            Store<K, V> store,
            K key,
            String resource,
            Map<String, String> filter,
            Function<JsonNode, Optional<V>> wanted) {
        if (!store.isDeleted(key)) {
            questions.ask(resource, List.of(filter, store.eventTime(key)), () -> {
                stores.server.rows(
                        resource, filter, row -> wanted.apply(row).ifPresent(value -> store.fetched(key, null, value)));
                return true;
            });
        }
        return store.get(key);
    }
}
