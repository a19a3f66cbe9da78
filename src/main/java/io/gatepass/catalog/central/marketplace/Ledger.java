package io.gatepass.catalog.central.marketplace;

import io.gatepass.catalog.CatalogStore;
import io.gatepass.catalog.central.CentralSettings;
import io.gatepass.common.Hashes;
import java.util.Collection;
import java.util.Optional;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;

/** What was taken on in this environment. Another organization or environment has a ledger of its own, and sees none of it. */
@Component
@ConditionalOnBean(MarketplaceSettings.class)
final class Ledger {
    private final CatalogStore.Shelf<Entry> shelf;

    Ledger(CatalogStore store, CentralSettings settings) {
        String place = Hashes.hex(settings.organizationId() + "/" + settings.environment())
                .substring(0, 12);
        this.shelf = store.shelf("central.marketplace." + place, Entry.class);
    }

    Optional<Entry> find(Ref ref) {
        return shelf.find(ref.key());
    }

    Collection<Entry> all() {
        return shelf.all().values();
    }

    Entry put(Entry entry) {
        shelf.put(entry.ref().key(), entry);
        return entry;
    }

    void forget(Ref ref) {
        shelf.delete(ref.key());
    }
}
