package io.gatepass.drift;

import io.gatepass.common.Page;
import io.gatepass.common.PageRequest;
import io.gatepass.gateway.Gateways;
import io.gatepass.store.Listing;
import io.gatepass.store.Rows;
import io.gatepass.store.Transactions;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** The differences that the last complete reconciliation of each gateway found and left. */
@Component
public final class Drift {
    private static final Logger LOG = LoggerFactory.getLogger(Drift.class);

    private final JdbcClient jdbc;
    private final Transactions transactions;
    private final Clock clock;

    Drift(JdbcClient jdbc, Transactions transactions, Gateways gateways, MeterRegistry meters, Clock clock) {
        this.jdbc = jdbc;
        this.transactions = transactions;
        this.clock = clock;
        for (String gateway : gateways.names()) {
            for (Kind kind : Kind.values()) {
                Gauge.builder(
                                "gatepass.drift",
                                () -> jdbc.sql("select count(*) from drift where gateway = ? and kind = ?")
                                        .params(gateway, kind.name())
                                        .query(Integer.class)
                                        .single())
                        .description("Differences between a gateway and the subscriptions")
                        .tags("gateway", gateway, "kind", kind.name())
                        .register(meters);
            }
        }
    }

    /** How the gateway differs. */
    public enum Kind {
        MISSING,
        ORPHANED,
        ALTERED
    }

    /** One difference. An orphan has no subscription. */
    public record Item(
            String id, Kind kind, String gateway, @Nullable String subscriptionId, String detail, Instant foundAt) {}

    public Page<Item> list(PageRequest page) {
        return new Listing("drift", page)
                .read(
                        jdbc,
                        (row, number) -> new Item(
                                row.getString("id"),
                                Kind.valueOf(row.getString("kind")),
                                row.getString("gateway"),
                                row.getString("subscription_id"),
                                row.getString("detail"),
                                Rows.instant(row, "found_at")),
                        Item::id);
    }

    /** Logs those that are new. */
    void replace(String gateway, List<Finding> findings) {
        transactions.run(() -> {
            Set<String> gone = new HashSet<>(jdbc.sql("select id from drift where gateway = ?")
                    .param(gateway)
                    .query((row, number) -> row.getString(1))
                    .list());
            for (Finding finding : findings) {
                String subscriptionId = finding.subscription() == null
                        ? null
                        : finding.subscription().id();
                if (!gone.remove(finding.id())) {
                    jdbc.sql("insert into drift values (?, ?, ?, ?, ?, ?, ?) on conflict do nothing")
                            .params(
                                    finding.id(),
                                    gateway,
                                    finding.kind().name(),
                                    subscriptionId,
                                    finding.detail(),
                                    finding.repair() == Finding.Repair.LEAVE_OFF,
                                    clock.millis())
                            .update();
                    transactions.afterCommit(() -> LOG.warn(
                            "Drift on gateway {} ({}{}): {}",
                            gateway,
                            finding.kind(),
                            subscriptionId == null ? "" : ", subscription " + subscriptionId,
                            finding.detail()));
                }
            }
            gone.forEach(this::remove);
        });
    }

    void remove(String id) {
        jdbc.sql("delete from drift where id = ?").param(id).update();
    }
}
