package io.gatepass.gateway.aws;

import io.gatepass.gateway.CredentialType;
import io.gatepass.gateway.KeyPlacement;
import io.gatepass.gateway.Security;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a subscriber of a stage needs: all that Gatepass can issue towards any of its methods.
 *
 * @param keyAlone whether a key alone opens a method
 * @param client null when no app client would open a method
 * @param obstacle why nothing can be issued, should that be so
 */
record StageNeeds(boolean keyAlone, @Nullable Client client, String obstacle) {
    /** The entry of {@link Security#details} that holds the user pool's id. */
    static final String POOL = "userPoolId";

    private static final List<KeyPlacement> KEY_HEADER = List.of(KeyPlacement.header("x-api-key"));
    private static final Pattern VARIABLE = Pattern.compile("\\$\\{stageVariables\\.(\\w+)}");

    /** An app client, and whether a method wants a key along with its token. */
    record Client(String poolId, List<String> scopes, boolean withKey) {}

    /** @param variables the stage's, which an authorizer may use to name its pool */
    static StageNeeds of(
            List<MethodGuard> methods,
            boolean keyComesFromAuthorizer,
            Map<String, String> variables,
            AwsSettings settings) {
        List<MethodGuard> guarded =
                methods.stream().filter(method -> !method.isOpen()).toList();
        if (guarded.isEmpty()) {
            return new StageNeeds(false, null, "No method of this API requires an API key or a token.");
        }
        List<MethodGuard> usable = guarded.stream()
                .filter(method -> !(method.needsKey() && keyComesFromAuthorizer))
                .toList();
        boolean keyAlone = usable.stream().anyMatch(method -> method.authorizer() == MethodGuard.Authorizer.NONE);
        List<MethodGuard> tokens =
                usable.stream().filter(MethodGuard::needsToken).toList();
        if (tokens.isEmpty()) {
            return new StageNeeds(
                    keyAlone,
                    null,
                    "This API is protected by IAM or a Lambda authorizer, for which Gatepass cannot issue credentials.");
        }
        List<MethodGuard> scoped = tokens.stream()
                .filter(method -> !scopes(method, settings).isEmpty())
                .toList();
        if (scoped.isEmpty()) {
            return new StageNeeds(
                    keyAlone,
                    null,
                    "This API needs a user's Cognito token: none of its methods accepts a resource server's scope.");
        }
        String pool = scoped.stream()
                .flatMap(method -> pools(method, variables, settings).stream())
                .findFirst()
                .orElse(null);
        if (pool == null) {
            return new StageNeeds(
                    keyAlone, null, "This API's Cognito authorizer names no user pool in " + settings.region() + ".");
        }
        List<MethodGuard> opened = scoped.stream()
                .filter(method -> pools(method, variables, settings).contains(pool))
                .toList();
        List<String> scopes = opened.stream()
                .flatMap(method -> scopes(method, settings).stream())
                .distinct()
                .sorted()
                .toList();
        return new StageNeeds(
                keyAlone,
                new Client(pool, scopes, opened.stream().anyMatch(MethodGuard::needsKey)),
                "This API's Cognito user pool is missing or has no domain, so there is nowhere to get a token.");
    }

    /** @param tokenUrl that of the client's pool, if it has one */
    Security security(@Nullable String tokenUrl) {
        if (client == null || tokenUrl == null) {
            return keyAlone ? Security.apiKey(KEY_HEADER) : Security.notIssuable(obstacle);
        }
        boolean key = keyAlone || client.withKey();
        return new Security(
                key
                        ? List.of(CredentialType.API_KEY, CredentialType.OAUTH_CLIENT)
                        : List.of(CredentialType.OAUTH_CLIENT),
                key ? KEY_HEADER : List.of(),
                tokenUrl,
                client.scopes(),
                null,
                Map.of(POOL, client.poolId()));
    }

    private static List<String> scopes(MethodGuard method, AwsSettings settings) {
        List<String> configured = settings.cognito().scopes();
        return configured.isEmpty()
                ? method.scopes().stream().filter(CognitoSettings::isCustom).toList()
                : configured;
    }

    private static List<String> pools(MethodGuard method, Map<String, String> variables, AwsSettings settings) {
        String configured = settings.cognito().poolId();
        if (configured != null) {
            return List.of(configured);
        }
        return method.pools().stream()
                .map(arn -> VARIABLE.matcher(arn)
                        .replaceAll(name -> Matcher.quoteReplacement(variables.getOrDefault(name.group(1), ""))))
                .map(arn -> arn.substring(arn.lastIndexOf('/') + 1))
                .filter(id -> CognitoSettings.isPoolIn(settings.region(), id))
                .toList();
    }
}
