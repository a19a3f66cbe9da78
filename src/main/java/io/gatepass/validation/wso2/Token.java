package io.gatepass.validation.wso2;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import tools.jackson.databind.JsonNode;

/**
 * What a genuine token says. Times are in milliseconds.
 *
 * @param names the hashes of all that a revocation may call it
 * @param checkAgainAt when its signature or the key manager is asked again
 */
record Token(
        String consumerKey,
        String subject,
        Set<String> scopes,
        List<UUID> names,
        long issuedAt,
        long notBefore,
        long expiresAt,
        long checkAgainAt) {
    /** A claim holds scopes as a list, or as one text with spaces. */
    static Set<String> scopes(JsonNode claim) {
        return (claim.isArray()
                        ? claim.valueStream().map(scope -> scope.asString(""))
                        : Arrays.stream(claim.asString("").split(" ", -1)))
                .filter(scope -> !scope.isEmpty())
                .map(String::intern)
                .collect(Collectors.toUnmodifiableSet());
    }

    /** A claim in seconds. WSO2 writes the largest long for "never". */
    static long millis(JsonNode claim, long absent) {
        return claim.isNumber() ? (long) (claim.asDouble() * 1000) : absent;
    }
}
