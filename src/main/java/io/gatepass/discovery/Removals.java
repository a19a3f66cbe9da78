package io.gatepass.discovery;

import io.gatepass.common.Actor;
import io.gatepass.gateway.Gateway;
import io.gatepass.hold.Hold;
import io.gatepass.hold.Holds;
import io.gatepass.store.Transactions;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Decides what becomes of the APIs that a scan missed: they are removed with their subscriptions, or held. */
@Component
final class Removals {
    private static final Logger LOG = LoggerFactory.getLogger(Removals.class);

    private final Apis apis;
    private final ApiWriter writer;
    private final Holds holds;
    private final Subscribers subscribers;
    private final Transactions transactions;

    Removals(Apis apis, ApiWriter writer, Holds holds, Subscribers subscribers, Transactions transactions) {
        this.apis = apis;
        this.writer = writer;
        this.holds = holds;
        this.subscribers = subscribers;
        this.transactions = transactions;
    }

    /**
     * An API that is on hold stays there for as long as it is missing, even when the others come back or new ones
     * appear: a gateway that is half restored, or the wrong gateway, must not release a hold.
     */
    void afterCompleteScan(Gateway gateway, ScanRun scan) {
        String name = gateway.name();
        Set<String> held = held(name);
        List<String> missing = scan.unseen().stream()
                .filter(api -> held.contains(Api.id(name, api)) || gateway.isGone(api))
                .map(api -> Api.id(name, api))
                .toList();
        if (missing.isEmpty() && held.isEmpty()) {
            return;
        }
        transactions.run(() -> {
            Set<String> stillHeld = held(name);
            List<Hold.Item> items = items(missing);
            List<String> ids = items.stream().map(Hold.Item::id).toList();
            boolean hold = items.stream().anyMatch(item -> item.subscriptions() > 0)
                    && (Hold.isTooMany(items.size(), scan.knownBefore())
                            || ids.stream().anyMatch(stillHeld::contains));
            holds.set(name, Hold.Kind.SCAN, hold ? items : List.of());
            if (!hold) {
                remove(name, ids, Actor.GATEPASS);
            }
        });
    }

    /** A failed scan removes nothing, but the APIs it did see must not be removed by confirming an older hold. */
    void afterFailedScan(String gateway, ScanRun scan) {
        Set<String> unseen =
                scan.unseen().stream().map(api -> Api.id(gateway, api)).collect(Collectors.toSet());
        transactions.run(() -> holds.set(
                gateway,
                Hold.Kind.SCAN,
                items(held(gateway).stream().filter(unseen::contains).toList())));
    }

    @EventListener
    void on(Hold.Confirmed confirmed) {
        if (confirmed.hold().kind() == Hold.Kind.SCAN) {
            remove(confirmed.hold().gateway(), confirmed.hold().itemIds(), confirmed.by());
        }
    }

    private Set<String> held(String gateway) {
        return holds.open(gateway, Hold.Kind.SCAN)
                .map(hold -> Set.copyOf(hold.itemIds()))
                .orElse(Set.of());
    }

    private List<Hold.Item> items(List<String> ids) {
        return ids.stream()
                .sorted()
                .map(apis::get)
                .filter(api -> api.status() != Api.Status.GONE)
                .map(api -> new Hold.Item(api.id(), api.title(), subscribers.count(api.id())))
                .toList();
    }

    private void remove(String gateway, List<String> ids, Actor by) {
        for (Api api : writer.setStatus(gateway, ids, Api.Status.GONE)) {
            transactions.afterCommit(
                    () -> LOG.info("API {} ({}) is gone from gateway {}", api.id(), api.title(), gateway));
            subscribers.endAll(api, by);
        }
    }
}
