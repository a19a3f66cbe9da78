package io.gatepass.identity.oidc;

import java.util.Optional;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** The claim that makes its bearer an admin when it is this value, or a list with it. */
record AdminClaim(String name, String value) {
    static Optional<AdminClaim> parse(String text) {
        String[] parts = text.split("=", 2);
        return parts.length == 2 && !parts[0].isBlank() && !parts[1].isBlank()
                ? Optional.of(new AdminClaim(parts[0].strip(), parts[1].strip()))
                : Optional.empty();
    }

    /** Dots lead into objects, as in realm_access.roles, unless a claim has the whole name. */
    JsonNode in(JsonNode claims) {
        return claims.has(name)
                ? claims.path(name)
                : claims.at("/" + name.replace("~", "~0").replace("/", "~1").replace('.', '/'));
    }

    boolean isIn(JsonNode claims) {
        JsonNode claim = in(claims);
        return (claim.isArray() ? claim.valueStream() : Stream.of(claim))
                .anyMatch(one ->
                        one.isValueNode() && !one.isNull() && one.asString().equals(value));
    }
}
