package io.gatepass.catalog.webmethods;

import io.gatepass.catalog.CatalogStore;
import io.gatepass.store.Transactions;
import io.gatepass.work.Jobs;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;

/** The stored events. A finished one is kept so that it is recognised when it comes again. */
@Component
@ConditionalOnBean(PortalSettings.class)
final class Inbox {
    static final String JOB = "webmethods:event";
    static final String ROUTE = "/api/v1/webmethods/events";

    /** How long finished records are needed: twice the 30 days in which the portal may send an event again. */
    static final Duration REMEMBERED = Duration.ofDays(60);

    private static final Logger LOG = LoggerFactory.getLogger(Inbox.class);

    private final CatalogStore.Shelf<Entry> entries;
    private final Transactions transactions;
    private final Jobs jobs;

    Inbox(CatalogStore store, Transactions transactions, Jobs jobs, MeterRegistry meters) {
        this.entries = store.shelf("webmethods.event", Entry.class, REMEMBERED);
        this.transactions = transactions;
        this.jobs = jobs;
        Gauge.builder("gatepass.webmethods.unhandled.events", () -> shown().size())
                .description("Events of the API Portal that wait for the operator")
                .register(meters);
    }

    /** Stores an event and starts the work on it, unless it is stored already. */
    boolean add(Entry entry) {
        boolean added = entries.add(entry.key(), entry);
        if (added && entry.problem() == null) {
            wake(entry.key());
        } else if (added) {
            log(entry);
        }
        return added;
    }

    Optional<Entry> find(String key) {
        return entries.find(key);
    }

    /** The event, if Gatepass still has work to do on it. */
    Optional<Entry> findOpen(String key) {
        return find(key).filter(entry -> entry.problem() == null && !entry.has(Entry.Mark.FINISHED));
    }

    List<Entry> open() {
        return entries.all().values().stream()
                .filter(entry -> entry.problem() == null)
                .toList();
    }

    /** Those that wait for the operator, by key. */
    List<Entry> shown() {
        return entries.all().values().stream()
                .filter(entry -> entry.problem() != null)
                .toList();
    }

    Entry save(Entry entry) {
        entries.put(entry.key(), entry);
        return entry;
    }

    void show(Entry entry, String problem) {
        log(save(entry.withProblem(problem)));
    }

    void finish(Entry entry) {
        transactions.run(() -> {
            save(entry.withProblem(null).with(Entry.Mark.FINISHED));
            entries.finish(entry.key());
        });
    }

    /** Starts the work on a request whose API is known by now, unless a push or a poll at the same time has done so. */
    void resume(Entry sorted) {
        transactions.run(() -> {
            if (entries.lock(sorted.key()).filter(Entry::lacksItsApi).isPresent()) {
                wake(save(sorted).key());
            }
        });
    }

    void wake(String key) {
        jobs.wake(JOB, key);
    }

    private void log(Entry entry) {
        transactions.afterCommit(() -> LOG.warn(
                "The API Portal's event {} ({}) needs the operator; see GET {}. {}",
                entry.key(),
                entry.event().type(),
                ROUTE,
                entry.problem()));
    }
}
