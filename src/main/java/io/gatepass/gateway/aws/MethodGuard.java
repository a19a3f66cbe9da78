package io.gatepass.gateway.aws;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What one method of an API asks of its callers. AWS sets this for each method, not for the API.
 *
 * @param pools the ARNs of the user pools whose tokens a Cognito authorizer takes; empty when they are not known
 * @param scopes a token needs any one of them
 */
record MethodGuard(String verb, boolean needsKey, Authorizer authorizer, List<String> pools, List<String> scopes) {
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
        return new MethodGuard(verb, Boolean.TRUE.equals(keyRequired), authorizer, List.of(), List.of());
    }

    MethodGuard taking(List<String> poolArns, List<String> anyOfScopes) {
        return new MethodGuard(verb, needsKey, authorizer, poolArns, anyOfScopes);
    }

    /** CORS preflights say nothing about the API, whatever they ask for. */
    boolean isOpen() {
        return verb.equalsIgnoreCase("OPTIONS") || (!needsKey && authorizer == Authorizer.NONE);
    }

    boolean needsToken() {
        return authorizer == Authorizer.COGNITO && !isOpen();
    }
}
