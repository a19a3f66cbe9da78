package io.gatepass.validation.wso2;

import io.gatepass.outside.OutsideSystems;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;
import tools.jackson.databind.JsonNode;

/** The copy of one tenant's data. */
@Component
@ConditionalOnBean(Wso2Settings.class)
final class Stores {
    final Store<String, Rows.KeyMapping> keys;
    final Store<Integer, Rows.Application> applications;
    final Store<Integer, ManagedApi> apis;
    final Store<Rows.Pair, Rows.Subscription> subscriptions;
    final Wso2Server server;

    private final @Nullable String keyManager;
    private volatile Map<List<String>, ManagedApi> byContext = Map.of();
    private volatile int longestContext;

    Stores(Wso2Settings settings, OutsideSystems systems, MeterRegistry meters, Clock clock) {
        this.keys = new Store<>(clock);
        this.applications = new Store<>(clock);
        this.apis = new Store<>(clock);
        this.subscriptions = new Store<>(clock);
        this.server = new Wso2Server(settings, systems);
        this.keyManager = settings.keyManager();
        Map.<String, Store<?, ?>>of(
                        "key_mappings",
                        keys,
                        "applications",
                        applications,
                        "apis",
                        apis,
                        "subscriptions",
                        subscriptions)
                .forEach((name, store) -> Gauge.builder(
                                "gatepass.wso2.entries", () -> store.values().count())
                        .description("Entries in each store")
                        .tag("store", name)
                        .register(meters));
    }

    /** An API, and how many segments of the path its context takes. */
    record Match(ManagedApi api, int segments) {}

    void load() {
        subscriptions.load(put -> read("subscriptions", Rows.Subscription::of, Rows.Subscription::pair, put));
        keys.load(put -> server.rows("application-key-mappings", Map.of(), row -> {
            if (isOurs(row)) {
                Rows.KeyMapping mapping = Rows.KeyMapping.of(row);
                put.accept(mapping.consumerKey(), mapping);
            }
        }));
        applications.load(put -> read("applications", Rows.Application::of, Rows.Application::id, put));
        try {
            apis.load(put -> read(
                    "apis",
                    row -> ManagedApi.ofRow(row).withStatusOf(apis.get(Rows.number(row, "apiId")), false),
                    ManagedApi::id,
                    put));
        } finally {
            indexApis();
        }
    }

    boolean isOurs(JsonNode keyMapping) {
        return keyManager == null || keyManager.equals(Rows.text(keyMapping, "keyManager"));
    }

    /** The API with the longest context that the path starts with, on whole segments. */
    @Nullable
    Match match(List<String> path) {
        Map<List<String>, ManagedApi> index = byContext;
        for (int length = Math.min(path.size(), longestContext); length > 0; length--) {
            ManagedApi api = index.get(path.subList(0, length));
            if (api != null) {
                return new Match(api, length);
            }
        }
        return null;
    }

    /** Call after each change to the APIs. An API's own context wins over another's default one. */
    synchronized void indexApis() {
        Map<List<String>, ManagedApi> index = new HashMap<>();
        List<ManagedApi> all =
                apis.values().sorted(Comparator.comparingInt(ManagedApi::id)).toList();
        all.forEach(api -> api.contexts().forEach(context -> index.put(context, api)));
        all.forEach(api -> index.put(api.context(), api));
        longestContext = index.keySet().stream().mapToInt(List::size).max().orElse(0);
        byContext = index;
    }

    private <K, V> void read(String resource, Function<JsonNode, V> parse, Function<V, K> key, BiConsumer<K, V> put) {
        server.rows(resource, Map.of(), row -> {
            V value = parse.apply(row);
            put.accept(key.apply(value), value);
        });
    }
}
