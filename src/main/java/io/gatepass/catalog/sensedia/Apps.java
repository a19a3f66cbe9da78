package io.gatepass.catalog.sensedia;

import io.gatepass.catalog.CatalogStore;
import java.util.Optional;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;

/** The stored apps, and whose each credential is or was. */
@Component
@ConditionalOnBean(SensediaSettings.class)
final class Apps {
    private final CatalogStore.Shelf<App> apps;
    private final CatalogStore.Shelf<String> holders;

    Apps(CatalogStore store) {
        this.apps = store.shelf("sensedia.app", App.class);
        this.holders = store.shelf("sensedia.credential", String.class);
    }

    Optional<App> find(String holder) {
        return apps.find(holder);
    }

    Optional<String> holderOf(Call.Named credential) {
        return holders.find(credential.key());
    }

    void save(App app) {
        apps.put(app.holder(), app);
        if (app.knownAs() != null) {
            holders.put(app.knownAs(), app.holder());
        }
    }

    /** Its credential's name is kept, so that a repeated revocation is recognised. */
    void remove(App app) {
        apps.delete(app.holder());
        if (app.knownAs() != null) {
            holders.finish(app.knownAs());
        }
    }
}
