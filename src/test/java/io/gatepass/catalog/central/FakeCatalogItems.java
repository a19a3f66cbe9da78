package io.gatepass.catalog.central;

import io.gatepass.common.Json;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** The Unified Catalog's items: one for each ConsumerInstance. An item outlives its ConsumerInstance. */
final class FakeCatalogItems {
    static final class Item {
        final String id = FakeResources.newId();
        final String environment;
        JsonNode instance;
        JsonNode defined = Json.MAPPER.missingNode();

        /** Starts as the definition's form, and is reset whenever that changes. */
        JsonNode form = Json.MAPPER.createObjectNode();

        Item(String environment, JsonNode instance) {
            this.environment = environment;
            this.instance = instance;
        }

        ObjectNode json() {
            return Json.MAPPER
                    .createObjectNode()
                    .put("id", id)
                    .put("name", instance.at("/spec/name").asString(""))
                    .put("state", instance.at("/spec/state").asString("PUBLISHED"))
                    .set("relationships", relationships());
        }

        ArrayNode relationships() {
            ArrayNode all = Json.MAPPER.createArrayNode();
            Map.of(
                            "ENVIRONMENT_ID",
                            environment.equals(FakeCentral.ENVIRONMENT) ? FakeCentral.ENVIRONMENT_ID : "other",
                            "ENVIRONMENT_NAME",
                            environment,
                            "CONSUMER_INSTANCE_ID",
                            instance.at("/metadata/id").asString(""),
                            "CONSUMER_INSTANCE_NAME",
                            instance.path("name").asString())
                    .forEach((type, value) -> all.addObject()
                            .put("key", "apiServerInfo")
                            .put("type", "API_SERVER_" + type)
                            .put("value", value)
                            .put("spec", "catalogItem"));
            return all;
        }
    }

    private final FakeResources resources;
    private final Map<String, Item> byInstanceId = new LinkedHashMap<>();

    FakeCatalogItems(FakeResources resources) {
        this.resources = resources;
    }

    List<Item> all() {
        resources.list("consumerinstances").forEach(this::follow);
        return List.copyOf(byInstanceId.values());
    }

    Item get(String id) {
        return all().stream()
                .filter(item -> item.id.equals(id))
                .findFirst()
                .orElseThrow(() -> FakeRefusal.notFound("Catalog item " + id));
    }

    Item ofApi(String externalId) {
        return resources.ofApi("consumerinstances", externalId).stream()
                .findFirst()
                .map(this::follow)
                .orElseThrow(() -> FakeRefusal.notFound("The catalog item of " + externalId));
    }

    Item elsewhere(String instanceName) {
        ObjectNode instance = Json.MAPPER.createObjectNode().put("name", instanceName);
        instance.putObject("metadata").put("id", FakeResources.newId());
        var item = new Item("another-environment", instance);
        byInstanceId.put(instance.at("/metadata/id").asString(), item);
        return item;
    }

    void reset() {
        byInstanceId.clear();
    }

    private Item follow(ObjectNode instance) {
        Item item = byInstanceId.computeIfAbsent(
                instance.at("/metadata/id").asString(""), id -> new Item(FakeCentral.ENVIRONMENT, instance));
        item.instance = instance;
        resources
                .find(
                        "consumersubscriptiondefs",
                        instance.at("/spec/subscription/subscriptionDefinition").asString(""))
                .stream()
                .flatMap(definition -> definition.at("/spec/schema/properties").valueStream())
                .filter(property -> property.path("key").asString("").equals("profile"))
                .map(property -> property.path("value"))
                .filter(form -> !form.equals(item.defined))
                .forEach(form -> {
                    item.defined = form;
                    item.form = form;
                });
        return item;
    }
}
