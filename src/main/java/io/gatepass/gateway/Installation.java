package io.gatepass.gateway;

import io.gatepass.common.Ids;
import io.gatepass.common.Secret;

/**
 * Tells this installation's objects on a gateway from anyone else's.
 *
 * @param id eight lower-case letters and digits, made once and kept in the database
 */
public record Installation(String id) {
    /** The start of the name of everything that this installation makes. */
    public String prefix() {
        return "gatepass-" + id + "-";
    }

    /** Whether the name starts with the {@link #prefix} of any installation. */
    public static boolean anyNamed(String name) {
        return name.matches("(?s)gatepass-[a-z0-9]{8}-.*");
    }

    /** A new key of 40 letters and digits with 150 random bits. Its start marks it where a gateway has no names. */
    public Secret newKey() {
        return new Secret(keyPrefix() + Ids.random(30));
    }

    public String keyPrefix() {
        return "gp" + id;
    }
}
