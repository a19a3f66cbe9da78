package io.gatepass.catalog.central.unified;

import io.gatepass.catalog.central.Central;
import io.gatepass.catalog.central.CentralFault;
import io.gatepass.catalog.central.CentralSettings;
import io.gatepass.common.Emails;
import io.gatepass.common.Json;
import io.gatepass.common.Text;
import io.gatepass.outside.Fault;
import io.gatepass.outside.HttpCall;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** The Unified Catalog's own REST API. Faults are those of {@link Central}. */
@Component
@ConditionalOnBean(CentralSettings.Unified.class)
final class CatalogApi {
    private static final String ROOT = "/api/unifiedCatalog/v1";
    private static final String ITEM_FORM = ROOT + "/catalogItems/{}/subscriptionDefinition/properties/profile";
    private static final String ENVIRONMENT = "API_SERVER_ENVIRONMENT_NAME";
    private static final int MAX_DESCRIPTION = 350;

    private final Central central;
    private final CentralSettings settings;

    CatalogApi(Central central, CentralSettings settings) {
        this.central = central;
        this.settings = settings;
    }

    /** The organization's subscriptions in these states, whatever their environment. */
    List<JsonNode> inOrganization(Phase... phases) {
        return pages(
                        "list_subscriptions",
                        () -> central.call("GET", ROOT + "/subscriptions").query("query", Phase.query(phases)))
                .orElse(List.of());
    }

    /** The subscriptions in these states to the item that Central made of a consumer instance. */
    List<JsonNode> toItemOf(JsonNode consumerInstance, Phase... phases) {
        return items(
                        "API_SERVER_CONSUMER_INSTANCE_ID",
                        consumerInstance.at("/metadata/id").asString(""))
                .stream()
                .flatMap(item ->
                        central
                                .pages(
                                        "list_item_subscriptions",
                                        () -> ofItem(item).query("query", Phase.query(phases)))
                                .stream())
                .toList();
    }

    /**
     * The subscription as it is now. A deletion revokes a credential, so a 404 alone is not believed: a list that Central
     * does answer must lack the subscription or its item.
     */
    Order read(Address address) {
        Optional<JsonNode> found = central.find("read_subscription", call("GET", address, ""));
        if (found.isPresent()) {
            return Order.of(found.get());
        }
        Optional<List<JsonNode>> siblings = pages("list_item_subscriptions", () -> ofItem(address.itemId()));
        if (siblings.isEmpty() && items(ENVIRONMENT, settings.environment()).contains(address.itemId())) {
            throw Fault.delay(
                    CentralFault.CENTRAL_NOT_FOUND,
                    "Amplify Central lists the catalog item " + address.itemId()
                            + " but does not show its subscriptions.");
        }
        return siblings.orElse(List.of()).stream()
                .filter(sibling -> sibling.path("id").asString("").equals(address.id()))
                .findFirst()
                .map(Order::of)
                .orElseGet(() -> Order.deleted(address));
    }

    /** Where a subscription's item came from. A part that Central does not name is empty. */
    record Origin(String environment, String consumerInstance) {}

    Origin origin(Address address) {
        JsonNode relationships = central.send("read_relationships", call("GET", address, "/relationships"));
        return new Origin(
                related(relationships, ENVIRONMENT), related(relationships, "API_SERVER_CONSUMER_INSTANCE_NAME"));
    }

    void move(Address address, Phase to, String description) {
        ObjectNode body = Json.MAPPER.createObjectNode().put("state", to.name());
        if (!description.isEmpty()) {
            body.put("description", Text.line(description, MAX_DESCRIPTION));
        }
        central.send("write_state", call("POST", address, "/states").json(body));
    }

    /**
     * Changes the choice and keeps the other answers. Central checks a profile against the item's form, so the name goes
     * there first; one at a time, because the form is replaced whole.
     */
    synchronized void choose(Order order, String name) {
        String item = order.address().itemId();
        JsonNode form = central.send("read_item_form", central.call("GET", ITEM_FORM, item));
        if (form.path("properties").path(Form.FIELD).path("enum") instanceof ArrayNode choices
                && choices.valueStream().noneMatch(choice -> choice.asString("").equals(name))) {
            choices.add(name);
            central.send("write_item_form", central.call("PUT", ITEM_FORM, item).json(form));
        }
        ObjectNode profile =
                order.profile() instanceof ObjectNode answers ? answers.deepCopy() : Json.MAPPER.createObjectNode();
        central.send(
                "write_profile",
                call("PUT", order.address(), "/properties/profile").json(profile.put(Form.FIELD, name)));
    }

    /** Empty when the platform does not know the user, or has no usable address. A platform that is down is a fault. */
    Optional<String> email(String userId) {
        try {
            return Optional.of(userId)
                    .filter(id -> id.matches("[\\w-]+"))
                    .flatMap(id -> central.find("read_user", central.platform("GET", "/api/v1/user/{}", id)))
                    .map(user -> user.at("/result/email").asString("").strip())
                    .filter(Emails::isValid);
        } catch (Fault fault) {
            if (fault.isTransient()) {
                throw fault;
            }
            return Optional.empty();
        }
    }

    private List<String> items(String relationship, String value) {
        String query = "relationships.type==" + relationship + ";relationships.value==" + value;
        return central
                .pages(
                        "list_items",
                        () -> central.call("GET", ROOT + "/catalogItems").query("query", query))
                .stream()
                .map(item -> item.path("id").asString(""))
                .toList();
    }

    /** Nothing for a 404. */
    private Optional<List<JsonNode>> pages(String operation, Supplier<HttpCall> call) {
        try {
            return Optional.of(central.pages(operation, call));
        } catch (Fault fault) {
            if (fault.code() != CentralFault.CENTRAL_NOT_FOUND) {
                throw fault;
            }
            return Optional.empty();
        }
    }

    private HttpCall ofItem(String itemId) {
        return central.call("GET", ROOT + "/catalogItems/{}/subscriptions", itemId);
    }

    private HttpCall call(String method, Address address, String below) {
        return central.call(method, ROOT + "/catalogItems/{}/subscriptions/{}" + below, address.itemId(), address.id());
    }

    private static String related(JsonNode relationships, String type) {
        return relationships
                .valueStream()
                .filter(relationship -> relationship.path("type").asString("").equals(type))
                .map(relationship -> relationship.path("value").asString(""))
                .findFirst()
                .orElse("");
    }
}
