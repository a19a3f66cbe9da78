package io.gatepass.catalog;

import io.gatepass.subscription.Subscription;
import java.util.Optional;

/** An outside catalog, as far as it differs from the built-in one. It drives the core; the core only asks it these things. */
public interface Catalog {
    /** The {@code catalog} of its subscriptions. */
    String name();

    /** Whether a new secret can reach its consumers when the catalog has not asked for one. */
    boolean takesNewSecrets();

    /** Whether its subscribers' notifications go out on this channel, such as "mail" or "webhook". */
    default boolean tells(String channel) {
        return true;
    }

    /** True when an application cannot have a second credential, so that its one must open every API or fail. */
    default boolean hasOneCredentialPerApplication() {
        return false;
    }

    /** Whether an API may be added to a target that a request names, when the target lacks it. */
    default boolean extendsTargets() {
        return true;
    }

    /** The id of the subscription's API in the catalog, where that is not the API's own. Answers from the store. */
    default Optional<String> itemId(Subscription subscription) {
        return Optional.empty();
    }

    /** The page of the subscription's API in the catalog. Answers from the store. */
    default Optional<String> itemUrl(Subscription subscription) {
        return Optional.empty();
    }
}
