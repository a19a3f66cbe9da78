package io.gatepass.gateway.aws;

import static java.util.Objects.requireNonNullElse;

import io.gatepass.gateway.KeyPlacement;
import io.gatepass.gateway.Security;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.apigateway.model.Authorizer;

/** What one method of an API asks of its callers. AWS sets this for each method, not for the API. */
record MethodGuard(String verb, boolean needsKey, Authorizer authorizer) {
    /** What is checked apart from the key. */
    enum Authorizer {
        NONE,
        COGNITO,
        IAM_OR_LAMBDA
    }

    static MethodGuard of(String verb, @Nullable Boolean keyRequired, @Nullable String authorizationType) {
        Authorizer authorizer =
                switch (requireNonNullElse(authorizationType, "NONE").toUpperCase(Locale.ROOT)) {
                    case "NONE" -> Authorizer.NONE;
                    case "COGNITO_USER_POOLS" -> Authorizer.COGNITO;
                    default -> Authorizer.IAM_OR_LAMBDA;
                };
        return new MethodGuard(verb, Boolean.TRUE.equals(keyRequired), authorizer);
    }

    /** CORS preflights say nothing about the API, whatever they ask for. */
    boolean isOpen() {
        return verb.equalsIgnoreCase("OPTIONS") || (!needsKey && authorizer == Authorizer.NONE);
    }

    /** A key is worth issuing when it alone opens at least one method. */
    static Security security(List<MethodGuard> methods, boolean keyComesFromAuthorizer) {
        Set<Authorizer> guards = methods.stream()
                .filter(method -> !method.isOpen())
                .map(MethodGuard::authorizer)
                .collect(Collectors.toSet());
        if (guards.isEmpty()) {
            return Security.notIssuable("No method of this API requires an API key.");
        }
        if (guards.contains(Authorizer.NONE) && !keyComesFromAuthorizer) {
            return Security.apiKey(List.of(KeyPlacement.header("x-api-key")));
        }
        return Security.notIssuable(
                guards.contains(Authorizer.COGNITO)
                        ? "This API needs a Cognito token, which Gatepass cannot arrange."
                        : "This API is protected by IAM or a Lambda authorizer, for which Gatepass cannot issue credentials.");
    }
}
