package io.gatepass.catalog.central;

import io.gatepass.catalog.central.FakeCatalogItems.Item;
import io.gatepass.common.Json;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The Unified Catalog's subscriptions. Its public methods act as a consumer or a provider, naming APIs by externalId. */
public final class FakeUnifiedCatalog {
    static final String PREFIX = "/api/unifiedCatalog/v1/";

    private static final Map<String, List<String>> NEXT = Map.of(
            "REQUESTED", List.of("APPROVED", "REJECTED"),
            "APPROVED", List.of("ACTIVE", "FAILED_TO_SUBSCRIBE"),
            "ACTIVE", List.of("UNSUBSCRIBE_INITIATED", "CHANGE_REQUESTED"),
            "UNSUBSCRIBE_INITIATED", List.of("UNSUBSCRIBED", "FAILED_TO_UNSUBSCRIBE"),
            "CHANGE_REQUESTED", List.of("APPROVED", "REJECTED"),
            "FAILED_TO_SUBSCRIBE", List.of("REQUESTED"),
            "UNSUBSCRIBED", List.of("REQUESTED"),
            "FAILED_TO_UNSUBSCRIBE", List.of("UNSUBSCRIBE_INITIATED"),
            "REJECTED", List.of("CHANGE_REQUESTED"));

    private final FakeResources resources;
    private final FakePlatform platform;
    private final FakeCatalogItems items;
    private final Map<String, ObjectNode> subscriptions = new LinkedHashMap<>();
    private final Map<String, List<String>> histories = new HashMap<>();

    FakeUnifiedCatalog(FakeResources resources, FakePlatform platform) {
        this.resources = resources;
        this.platform = platform;
        items = new FakeCatalogItems(resources);
    }

    public boolean lists(String externalId) {
        return !resources.ofApi("consumerinstances", externalId).isEmpty();
    }

    public String itemId(String externalId) {
        return locked(() -> items.ofApi(externalId).id);
    }

    /** The JSON Schema that a consumer of this API fills in. */
    public JsonNode form(String externalId) {
        return locked(() -> items.ofApi(externalId).form.deepCopy());
    }

    /** Returns the id of a subscription that is REQUESTED, or APPROVED when the item subscribes automatically. */
    public String subscribe(String externalId, String email, Map<String, ?> profile) {
        return locked(() -> {
            Item item = items.ofApi(externalId);
            JsonNode terms = item.instance.at("/spec/subscription");
            FakeRefusal.unless(terms.path("enabled").asBoolean(false), "The item takes no subscriptions.");
            String id = add(item, email, profile);
            if (terms.path("autoSubscribe").asBoolean(false)) {
                approve(id);
            }
            return id;
        });
    }

    /** An APPROVED subscription in another environment, whose ConsumerInstance has this name. */
    public String approvedElsewhere(String instanceName) {
        return locked(() -> {
            String id = add(items.elsewhere(instanceName), "elsewhere@example.com", Map.of());
            approve(id);
            return id;
        });
    }

    public void approve(String id) {
        move(id, "APPROVED");
    }

    public void unsubscribe(String id) {
        move(id, "UNSUBSCRIBE_INITIATED");
    }

    /** Takes the steps in turn with no call in between, and throws at an illegal one. */
    public void move(String id, String... states) {
        synchronized (resources) {
            Arrays.stream(states).forEach(state -> transition(live(id), state, ""));
        }
    }

    public void setProfile(String id, Map<String, ?> profile) {
        edit(id, subscription -> writeProfile(subscription, Json.MAPPER.valueToTree(profile)));
    }

    /** Changes a subscription without any check, so it can also be made malformed. */
    public void edit(String id, Consumer<ObjectNode> change) {
        synchronized (resources) {
            change.accept(live(id));
        }
    }

    public void delete(String id) {
        synchronized (resources) {
            subscriptions.remove(id);
        }
    }

    public ObjectNode subscription(String id) {
        return locked(() -> live(id).deepCopy());
    }

    public String state(String id) {
        return subscription(id).path("state").asString();
    }

    public String description(String id) {
        return subscription(id).path("stateDescription").asString();
    }

    public JsonNode profile(String id) {
        return subscription(id).at("/properties/0/value");
    }

    /** Every state that it has been in, oldest first. */
    public List<String> history(String id) {
        return locked(() -> List.copyOf(histories.get(id)));
    }

    FakeReply handle(FakeCall call) {
        List<String> path = call.below(PREFIX);
        if (call.is("GET", PREFIX + "subscriptions")) {
            return FakeReply.page(call, List.copyOf(subscriptions.values()));
        }
        if (call.is("GET", PREFIX + "catalogItems")) {
            return FakeReply.page(call, items.all().stream().map(Item::json).toList());
        }
        if (path.size() < 2 || !path.get(0).equals("catalogItems")) {
            throw FakeRefusal.notFound(call.path());
        }
        Item item = items.get(path.get(1));
        if (path.size() > 3 && path.get(2).equals("subscriptions")) {
            return handleSubscription(call, item, path.get(3), route(call, path, 4));
        }
        return switch (route(call, path, 2)) {
            case "GET " -> FakeReply.of(200, item.json());
            case "GET subscriptions" ->
                FakeReply.page(
                        call,
                        subscriptions.values().stream()
                                .filter(each -> belongs(each, item))
                                .toList());
            case "GET subscriptionDefinition/properties/profile" -> FakeReply.of(200, item.form);
            case "PUT subscriptionDefinition/properties/profile" -> {
                item.form = call.json();
                yield FakeReply.of(200, item.form);
            }
            default -> throw FakeRefusal.notFound(call.path());
        };
    }

    void reset() {
        items.reset();
        subscriptions.clear();
        histories.clear();
    }

    private FakeReply handleSubscription(FakeCall call, Item item, String id, String route) {
        ObjectNode subscription = live(id);
        if (!belongs(subscription, item)) {
            throw FakeRefusal.notFound("Subscription " + id);
        }
        return switch (route) {
            case "GET " -> FakeReply.of(200, subscription);
            case "GET relationships" -> FakeReply.of(200, item.relationships());
            case "POST states" -> {
                transition(
                        subscription,
                        call.json().path("state").asString(""),
                        call.json().path("description").asString(""));
                yield FakeReply.of(201, call.json());
            }
            case "PUT properties/profile" -> {
                writeProfile(subscription, call.json());
                yield FakeReply.of(200, call.json());
            }
            default -> throw FakeRefusal.notFound(call.path());
        };
    }

    private String add(Item item, String email, Map<String, ?> profile) {
        String id = FakeResources.newId();
        ObjectNode subscription = Json.MAPPER
                .createObjectNode()
                .put("id", id)
                .put("name", "subscription-" + (histories.size() + 1))
                .put("catalogItemId", item.id)
                .put("owningTeamId", FakePlatform.DEFAULT_TEAM_ID);
        subscription
                .putObject("metadata")
                .put("createUserId", platform.user(email))
                .put("createTimestamp", resources.now());
        writeProfile(subscription, Json.MAPPER.valueToTree(profile));
        enter(subscription, "REQUESTED", "");
        subscriptions.put(id, subscription);
        return id;
    }

    private void writeProfile(ObjectNode subscription, JsonNode profile) {
        FakeForm.check(items.get(subscription.path("catalogItemId").asString()).form, profile);
        subscription.putArray("properties").addObject().put("key", "profile").set("value", profile);
    }

    private void transition(ObjectNode subscription, String state, String description) {
        String from = subscription.path("state").asString();
        FakeRefusal.unless(
                NEXT.get(from).contains(state), "A subscription cannot go from " + from + " to " + state + ".");
        FakeRefusal.unless(description.length() <= 350, "The description is longer than 350.");
        enter(subscription, state, description);
    }

    private void enter(ObjectNode subscription, String state, String description) {
        subscription.put("state", state).put("stateDescription", description);
        subscription.set("nextPossibleStates", Json.MAPPER.valueToTree(NEXT.get(state)));
        histories
                .computeIfAbsent(subscription.path("id").asString(), id -> new ArrayList<>())
                .add(state);
    }

    private ObjectNode live(String id) {
        return Optional.ofNullable(subscriptions.get(id)).orElseThrow(() -> FakeRefusal.notFound("Subscription " + id));
    }

    private <T> T locked(Supplier<T> work) {
        synchronized (resources) {
            return work.get();
        }
    }

    private static boolean belongs(JsonNode subscription, Item item) {
        return subscription.path("catalogItemId").asString("").equals(item.id);
    }

    private static String route(FakeCall call, List<String> path, int from) {
        return call.method() + " " + String.join("/", path.subList(from, path.size()));
    }
}
