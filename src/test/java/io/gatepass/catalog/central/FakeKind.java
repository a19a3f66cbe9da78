package io.gatepass.catalog.central;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** The kinds of resource in an environment, and what their specs refer to. */
enum FakeKind {
    SERVICE("APIService"),
    REVISION("APIServiceRevision"),
    INSTANCE("APIServiceInstance"),
    CONSUMER_INSTANCE("ConsumerInstance"),
    SUBSCRIPTION_DEFINITION("ConsumerSubscriptionDefinition"),
    ACCESS_DEFINITION("AccessRequestDefinition"),
    CREDENTIAL_DEFINITION("CredentialRequestDefinition"),
    APPLICATION("ManagedApplication"),
    ACCESS_REQUEST("AccessRequest"),
    CREDENTIAL("Credential"),
    SECRET("Secret"),
    WEBHOOK("Webhook"),
    AGENT("DiscoveryAgent"),
    ACL("AccessControlList");

    /** A hard reference must be there, and takes its holder along when its target is deleted. A soft one is cleared. */
    record Reference(String path, FakeKind target, boolean hard) {}

    final String kind;

    FakeKind(String kind) {
        this.kind = kind;
    }

    static FakeKind of(String plural) {
        return Arrays.stream(values())
                .filter(each -> each.plural().equals(plural))
                .findFirst()
                .orElseThrow(() -> FakeRefusal.notFound("Resource type " + plural));
    }

    String plural() {
        return this == SUBSCRIPTION_DEFINITION ? "consumersubscriptiondefs" : kind.toLowerCase(Locale.ROOT) + "s";
    }

    List<Reference> references() {
        return switch (this) {
            case REVISION -> List.of(new Reference("apiService", SERVICE, true));
            case INSTANCE ->
                List.of(
                        new Reference("apiServiceRevision", REVISION, true),
                        new Reference("accessRequestDefinition", ACCESS_DEFINITION, false),
                        new Reference("credentialRequestDefinitions", CREDENTIAL_DEFINITION, false));
            case CONSUMER_INSTANCE ->
                List.of(
                        new Reference("apiServiceInstance", INSTANCE, true),
                        new Reference("subscription.subscriptionDefinition", SUBSCRIPTION_DEFINITION, false));
            case SUBSCRIPTION_DEFINITION -> List.of(new Reference("webhooks", WEBHOOK, false));
            case WEBHOOK -> List.of(new Reference("auth.secret.name", SECRET, false));
            case ACCESS_REQUEST ->
                List.of(
                        new Reference("managedApplication", APPLICATION, true),
                        new Reference("apiServiceInstance", INSTANCE, true),
                        new Reference("accessRequest", ACCESS_REQUEST, false));
            case CREDENTIAL ->
                List.of(
                        new Reference("managedApplication", APPLICATION, true),
                        new Reference("credentialRequestDefinition", CREDENTIAL_DEFINITION, true));
            default -> List.of();
        };
    }
}
