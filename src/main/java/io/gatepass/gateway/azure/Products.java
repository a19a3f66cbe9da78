package io.gatepass.gateway.azure;

import io.gatepass.common.Hashes;
import io.gatepass.common.Text;
import io.gatepass.gateway.Access;
import io.gatepass.gateway.ApiRef;
import io.gatepass.gateway.CredentialSpec;
import io.gatepass.gateway.Installation;
import io.gatepass.gateway.Target;
import io.gatepass.gateway.Targets;
import io.gatepass.outside.Fault;
import io.gatepass.outside.HttpReply;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import tools.jackson.databind.JsonNode;

/** Products as targets. A key that several subscriptions share gets a product of its own, since a key has one scope. */
final class Products implements Targets {
    private static final Pattern ID = Pattern.compile("[^*#&+:<>?/\\\\%\\p{Cc}]{1,256}");

    private final Arm arm;
    private final AzureApis apis;
    private final Installation installation;

    Products(Arm arm, AzureApis apis, Installation installation) {
        this.arm = arm;
        this.apis = apis;
        this.installation = installation;
    }

    /** The products that a key can be scoped to. */
    List<Target> all() {
        return list().stream()
                .filter(Products::takesKeys)
                .flatMap(product -> target(product).stream())
                .toList();
    }

    @Override
    public Target find(String idOrName) {
        JsonNode product = byId(idOrName).orElseGet(() -> byName(idOrName));
        if (!takesKeys(product)) {
            throw Fault.refusal(
                    AzureFault.AZURE_PRODUCT_UNUSABLE,
                    "The Azure product " + id(product) + " requires no subscription, so its APIs are open to anyone.");
        }
        return target(product).orElseThrow(() -> notFound(idOrName));
    }

    @Override
    public Optional<String> ownName(Access access) {
        return access.holderId().equals(access.subscriptionId())
                ? Optional.empty()
                : Optional.of(ownId(access.holderId()));
    }

    @Override
    public Target ensureOwn(Access access) {
        return find(ensureOwn(access.holderId()));
    }

    /** The id of the holder's own product, which exists on return. */
    String ensureOwn(String holderId) {
        String id = ownId(holderId);
        if (byId(id).isEmpty()) {
            Map<String, Object> properties = Map.of(
                    "displayName",
                    id,
                    "description",
                    "Made by Gatepass for the keys of one application.",
                    "subscriptionRequired",
                    true,
                    "approvalRequired",
                    true,
                    "state",
                    "published");
            arm.require("createProduct", arm.call("PUT", "/products/{}", id).json(Map.of("properties", properties)));
        }
        return id;
    }

    @Override
    public boolean hasCredentials(Target target) {
        return !subscribers(target.id()).isEmpty();
    }

    @Override
    public void grant(Access access, Target target) {
        if (isOwn(target.id()) && !target.id().equals(ownId(access.holderId()))) {
            throw Fault.refusal(
                    AzureFault.AZURE_PRODUCT_UNUSABLE,
                    "The Azure product " + target.id() + " was made for another application.");
        }
        if (!target.opens().contains(access.api())) {
            apis.requireExists(access.api());
            arm.require(
                    "addProductApi",
                    arm.call(
                            "PUT",
                            "/products/{}/apis/{}",
                            target.id(),
                            access.api().externalId()));
        }
    }

    @Override
    public void release(Access access, boolean closeApi) {
        String id = access.targetId();
        if (id != null && closeApi) {
            close(id, access.api());
        }
        if (ownName(access).isPresent()) {
            removeIfUnused(access.holderId());
        }
    }

    /** The holder's own product stays while it has a key or an API. */
    void removeIfUnused(String holderId) {
        String id = ownId(holderId);
        if (byId(id).isPresent()
                && subscribers(id).isEmpty()
                && opens(id).orElse(Set.of()).isEmpty()) {
            arm.find(
                    "deleteProduct",
                    arm.call("DELETE", "/products/{}", id)
                            .query("deleteSubscriptions", "true")
                            .header("If-Match", "*"));
        }
    }

    /**
     * Takes from the holder's own product every API that its key is no longer to open. While the holder has another key
     * there, that is left to {@link #release}. Other products stay as they are.
     */
    void narrow(String id, CredentialSpec credential) {
        if (!id.equals(ownId(credential.holderId()))) {
            return;
        }
        Set<ApiRef> surplus = new HashSet<>(opens(id).orElse(Set.of()));
        credential.opens().forEach(access -> surplus.remove(access.api()));
        if (!surplus.isEmpty()
                && subscribers(id).stream().noneMatch(name -> isOwn(name) && !name.equals(credential.name()))) {
            surplus.forEach(api -> close(id, api));
        }
    }

    private void close(String id, ApiRef api) {
        if (opens(id).orElse(Set.of()).contains(api)) {
            arm.find("removeProductApi", arm.call("DELETE", "/products/{}/apis/{}", id, api.externalId()));
        }
    }

    private List<String> subscribers(String id) {
        return arm
                .listIfAny("listProductSubscriptions", arm.call("GET", "/products/{}/subscriptions", id))
                .orElse(List.of())
                .stream()
                .filter(subscription -> !(isOwn(id) && isBuiltIn(subscription.path("properties"))))
                .map(Products::id)
                .toList();
    }

    /** Azure subscribes its administrator to a new product by itself. */
    private static boolean isBuiltIn(JsonNode subscription) {
        return !subscription.hasNonNull("displayName")
                && subscription.path("ownerId").asString("").endsWith("/users/1");
    }

    private Optional<JsonNode> byId(String id) {
        return ID.matcher(id).matches() && !id.isBlank()
                ? arm.peek("getProduct", arm.call("GET", "/products/{}", id)).map(HttpReply::json)
                : Optional.empty();
    }

    private JsonNode byName(String name) {
        List<JsonNode> named = list().stream()
                .filter(product -> displayName(product).equals(name))
                .toList();
        if (named.size() > 1) {
            throw Fault.refusal(
                    AzureFault.AZURE_PRODUCT_AMBIGUOUS,
                    "These Azure products are called '" + name + "': "
                            + named.stream().map(Products::id).collect(Collectors.joining(", ")) + ".");
        }
        return named.stream().findFirst().orElseThrow(() -> notFound(name));
    }

    private List<JsonNode> list() {
        Map<String, JsonNode> products = new LinkedHashMap<>();
        arm.list("listProducts", arm.call("GET", "/products")).forEach(product -> products.put(id(product), product));
        return List.copyOf(products.values());
    }

    private Optional<Target> target(JsonNode product) {
        return opens(id(product)).map(opens -> new Target(id(product), displayName(product), opens, true));
    }

    /** Empty when the product is gone. */
    Optional<Set<ApiRef>> opens(String id) {
        return arm.listIfAny("listProductApis", arm.call("GET", "/products/{}/apis", id))
                .map(found -> found.stream().map(api -> AzureApi.of(api).ref()).collect(Collectors.toSet()));
    }

    private String ownId(String holderId) {
        return installation.prefix()
                + (holderId.matches("[a-z0-9]{1,40}")
                        ? holderId
                        : Hashes.hex(holderId).substring(0, 40));
    }

    private boolean isOwn(String id) {
        return id.startsWith(installation.prefix());
    }

    private static boolean takesKeys(JsonNode product) {
        return product.at("/properties/subscriptionRequired").asBoolean(true);
    }

    private static String id(JsonNode product) {
        return product.path("name").asString("");
    }

    private static String displayName(JsonNode product) {
        return product.at("/properties/displayName").asString("");
    }

    private static Fault notFound(String idOrName) {
        return Fault.refusal(
                AzureFault.AZURE_PRODUCT_NOT_FOUND, "Azure has no product '" + Text.line(idOrName, 100) + "'.");
    }
}
