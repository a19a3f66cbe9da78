package io.gatepass.catalog.central.marketplace;

import io.gatepass.catalog.central.ApiServer;
import io.gatepass.catalog.central.CentralSettings;
import io.gatepass.catalog.central.Resources;
import io.gatepass.catalog.central.Troubles;
import io.gatepass.outside.Fault;
import io.gatepass.work.Job;
import io.gatepass.work.Jobs;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;
import tools.jackson.databind.JsonNode;

/** Lists the three collections and wakes the work on whatever may need some. A listing decides nothing: that work reads again. */
@Component
@ConditionalOnBean(MarketplaceSettings.class)
final class Poll implements Job.Source {
    static final String JOB = "central-marketplace-poll";

    private final ApiServer server;
    private final Ledger ledger;
    private final CredentialRequests credentials;
    private final CentralSettings settings;
    private final Troubles troubles;
    private final Jobs jobs;

    Poll(
            ApiServer server,
            Ledger ledger,
            CredentialRequests credentials,
            CentralSettings settings,
            Troubles troubles,
            Jobs jobs) {
        this.server = server;
        this.ledger = ledger;
        this.credentials = credentials;
        this.settings = settings;
        this.troubles = troubles;
        this.jobs = jobs;
    }

    @Override
    public List<Job> jobs() {
        return settings.pollSubscriptions() ? List.of(Job.every(JOB, settings.pollInterval(), this::poll)) : List.of();
    }

    private void poll() {
        Collection<Entry> entries = ledger.all();
        for (Kind kind : Kind.values()) {
            String subject = "Listing " + kind.plural();
            try {
                poll(
                        kind,
                        entries.stream()
                                .map(Entry::ref)
                                .filter(ref -> ref.kind() == kind)
                                .collect(Collectors.toCollection(HashSet::new)));
                troubles.clear(subject);
            } catch (Fault fault) {
                troubles.report(subject, fault);
            }
        }
    }

    private void poll(Kind kind, Set<Ref> unseen) {
        for (JsonNode json : server.list(kind.plural())) {
            try {
                Item item = Item.of(kind, json);
                if (isDue(item, unseen.remove(item.ref()))) {
                    jobs.wake(Reconciler.JOB, item.ref().key());
                }
            } catch (Fault fault) {
                troubles.report("Reading " + kind.plural() + "/" + Resources.name(json), fault);
            }
        }
        unseen.forEach(ref -> jobs.wake(Reconciler.JOB, ref.key()));
    }

    private boolean isDue(Item item, boolean ours) {
        if (item.isDeleting()) {
            return ours || item.hasFinalizer();
        }
        return item.is(Item.PENDING) || (ours && item.ref().kind() == Kind.CREDENTIAL && credentials.isDue(item));
    }
}
