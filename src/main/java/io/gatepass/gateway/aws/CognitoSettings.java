package io.gatepass.gateway.aws;

import io.gatepass.common.Text;
import io.gatepass.settings.Settings;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Where app clients are made and what they may ask for.
 *
 * @param poolId null for the pool of each API's authorizer
 * @param scopes empty for the scopes of each API's methods
 */
record CognitoSettings(@Nullable String poolId, List<String> scopes) {
    private static final String POOL = "AWS_COGNITO_USERPOOLID";
    private static final String SCOPES = "AWS_COGNITO_SCOPES";

    static CognitoSettings from(Settings in, String region) {
        String pool = in.optional(POOL);
        if (pool != null && !region.isEmpty() && !isPoolIn(region, pool)) {
            in.problem(
                    POOL,
                    "is '" + Text.line(pool, 80) + "'. Use the id of a user pool in AWS_REGION, such as "
                            + Text.line(region, 60) + "_AbCdEf123.");
        }
        List<String> scopes = Arrays.stream(in.text(SCOPES, "").split("[,\\s]+", -1))
                .filter(scope -> !scope.isEmpty())
                .distinct()
                .sorted()
                .toList();
        scopes.stream()
                .filter(scope -> !isCustom(scope))
                .findFirst()
                .ifPresent(scope -> in.problem(
                        SCOPES,
                        "holds '" + Text.line(scope, 80) + "'. Use scopes of a resource server, such as orders/read."));
        return new CognitoSettings(pool, scopes);
    }

    static boolean isPoolIn(String region, String poolId) {
        return poolId.matches(Pattern.quote(region) + "_[0-9A-Za-z]+");
    }

    /** Client credentials can carry only the scopes of a resource server, and none of Cognito's own, such as openid. */
    static boolean isCustom(String scope) {
        return scope.matches("[!-~]+/[!-~]+");
    }

    /** Whether the settings alone describe a client, whatever its APIs say. */
    boolean isComplete() {
        return poolId != null && !scopes.isEmpty();
    }
}
