package io.gatepass.catalog.central.marketplace;

import io.gatepass.catalog.central.CentralSettings;
import io.gatepass.credential.SharedCredentials;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One resource in Central. A name can be used again after a deletion; an id cannot. */
record Ref(Kind kind, String id, String name) {
    /** The key of its job and of its record, a credential's slot, and the start of a subscription's catalogRef. */
    String key() {
        return kind.plural() + "/" + id + "/" + name;
    }

    /** Reads a key, or what starts with one. Empty for a name that another catalog or protocol gave. */
    static Optional<Ref> parse(@Nullable String key) {
        String[] parts = key == null ? new String[0] : key.split("/", -1);
        return Arrays.stream(Kind.values())
                .filter(kind -> parts.length >= 3 && kind.plural().equals(parts[0]))
                .findFirst()
                .map(kind -> new Ref(kind, parts[1], parts[2]));
    }

    /** The holder of an application's subscriptions and credentials. */
    String holder() {
        return SharedCredentials.holderId(CentralSettings.NAME, id);
    }

    @Override
    public String toString() {
        return kind.plural() + "/" + name;
    }
}
