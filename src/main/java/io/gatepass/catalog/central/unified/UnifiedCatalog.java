package io.gatepass.catalog.central.unified;

import io.gatepass.catalog.Catalog;
import io.gatepass.catalog.central.CentralSettings;
import io.gatepass.subscription.Subscription;
import java.util.Optional;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;

/** Central shows no credentials under this protocol: they reach the subscriber by mail and webhook, new ones too. */
@Component
@ConditionalOnBean(CentralSettings.Unified.class)
final class UnifiedCatalog implements Catalog {
    private final CentralSettings settings;

    UnifiedCatalog(CentralSettings settings) {
        this.settings = settings;
    }

    @Override
    public String name() {
        return CentralSettings.NAME;
    }

    @Override
    public boolean takesNewSecrets() {
        return true;
    }

    @Override
    public Optional<String> itemId(Subscription subscription) {
        return Address.behind(subscription).map(Address::itemId);
    }

    @Override
    public Optional<String> itemUrl(Subscription subscription) {
        return itemId(subscription).map(id -> settings.url() + "/catalog/explore/" + id);
    }
}
