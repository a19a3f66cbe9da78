package io.gatepass.gateway.azure;

import io.gatepass.common.Json;
import io.gatepass.common.Secret;
import io.gatepass.common.Text;
import io.gatepass.gateway.Access;
import io.gatepass.gateway.CredentialSpec;
import io.gatepass.gateway.IssuedCredential;
import io.gatepass.outside.CommonFault;
import io.gatepass.outside.Fault;
import io.gatepass.outside.HttpCall;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import tools.jackson.databind.JsonNode;

/** Each credential is one Azure subscription of the same name, and the consumer gets its primary key. */
final class SubscriptionKeys {
    private static final String PATH = "/subscriptions/{}";
    private static final String CARRIED = "accesses";
    private static final int DISPLAY_NAME_LENGTH = 100;

    private final Arm arm;
    private final AzureApis apis;
    private final Products products;

    SubscriptionKeys(Arm arm, AzureApis apis, Products products) {
        this.arm = arm;
        this.apis = apis;
        this.products = products;
    }

    /** A subscription that exists is never put again: that could change its keys, or undo an operator's suspension. */
    IssuedCredential issue(CredentialSpec credential) {
        String scope = scope(credential);
        Secret proposed = credential.proposedKey();
        HttpCall get = arm.call("GET", PATH, credential.name());
        JsonNode held = (proposed == null ? arm.find("getSubscription", get) : arm.peek("getSubscription", get))
                .map(reply -> reply.json().path("properties"))
                .orElseGet(() -> proposed == null ? Json.MAPPER.missingNode() : create(credential, scope, proposed));
        String state = held.path("state").asString("deleted");
        if (!state.equalsIgnoreCase("active") && gainsAccess(credential)) {
            throw Fault.refusal(
                    AzureFault.AZURE_SUBSCRIPTION_UNUSABLE,
                    "The Azure subscription " + credential.name() + " is " + state + ".");
        }
        if (!held.isMissingNode() && !lower(held.path("scope").asString("")).endsWith(lower(scope))) {
            arm.require(
                    "moveSubscription",
                    arm.call("PATCH", PATH, credential.name())
                            .header("If-Match", "*")
                            .json(Map.of("properties", Map.of("scope", scope))));
        }
        String product = credential.opens().get(0).targetId();
        if (product != null && proposed == null) {
            products.narrow(product, credential);
        }
        return IssuedCredential.apiKey(
                Map.of("subscription", credential.name(), CARRIED, String.join(",", accessIds(credential))),
                proposed == null ? null : primaryKey(credential));
    }

    void revoke(CredentialSpec credential) {
        arm.find(
                "deleteSubscription",
                arm.call("DELETE", PATH, credential.name()).header("If-Match", "*"));
    }

    private JsonNode create(CredentialSpec credential, String scope, Secret key) {
        Access first = credential.opens().get(0);
        if (first.targetId() == null) {
            apis.requireExists(first.api());
        }
        String label = first.holderId().equals(first.subscriptionId())
                ? first.consumer() + " - " + first.apiName()
                : first.consumer();
        Map<String, Object> properties = Map.of(
                "scope",
                scope,
                "displayName",
                Text.line("Gatepass - " + label.replaceAll("[*#&+:<>?]", " "), DISPLAY_NAME_LENGTH),
                "state",
                "active",
                "allowTracing",
                false,
                "primaryKey",
                key.value());
        return arm.require(
                        "createSubscription",
                        arm.call("PUT", PATH, credential.name()).json(Map.of("properties", properties)))
                .json()
                .path("properties");
    }

    private Secret primaryKey(CredentialSpec credential) {
        String key = arm.require("listSecrets", arm.call("POST", PATH + "/listSecrets", credential.name()))
                .json()
                .path("primaryKey")
                .asString("");
        if (key.isEmpty()) {
            throw Fault.outage(
                    CommonFault.UNEXPECTED_REPLY, "Azure sent no key for the subscription " + credential.name() + ".");
        }
        return new Secret(key);
    }

    /** Taking an access from a dead key must succeed, while giving it one would promise what does not work. */
    private static boolean gainsAccess(CredentialSpec credential) {
        List<String> carried =
                List.of(credential.reference().getOrDefault(CARRIED, "").split(",", -1));
        return !carried.containsAll(accessIds(credential));
    }

    private static List<String> accessIds(CredentialSpec credential) {
        return credential.opens().stream().map(Access::subscriptionId).sorted().toList();
    }

    private static String scope(CredentialSpec credential) {
        List<String> scopes = credential.opens().stream()
                .map(access -> access.targetId() == null
                        ? "/apis/" + access.api().externalId()
                        : "/products/" + access.targetId())
                .distinct()
                .toList();
        if (scopes.size() != 1) {
            throw Fault.refusal(
                    AzureFault.AZURE_SCOPE_CONFLICT,
                    "An Azure key has one scope, but " + credential.name() + " would need " + scopes + ".");
        }
        return scopes.get(0);
    }

    private static String lower(String text) {
        return text.toLowerCase(Locale.ROOT);
    }
}
