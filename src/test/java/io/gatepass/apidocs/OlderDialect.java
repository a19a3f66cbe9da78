package io.gatepass.apidocs;

import io.gatepass.common.Json;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The description in OpenAPI 3.0. In 3.1 the validator checks no types and knows no webhooks. */
final class OlderDialect {
    private OlderDialect() {}

    /** A webhook becomes the route /webhooks/NAME. */
    static String of(JsonNode description) {
        ObjectNode older = ((ObjectNode) description.deepCopy()).put("openapi", "3.0.3");
        older.withObjectProperty("info").remove("license");
        older.remove("webhooks")
                .properties()
                .forEach(hook -> older.withObjectProperty("paths").set("/webhooks/" + hook.getKey(), hook.getValue()));
        rewrite(older, description);
        return Json.write(older);
    }

    private static void rewrite(JsonNode node, JsonNode description) {
        if (node instanceof ObjectNode schema) {
            if (schema.has("$ref")) {
                schema.retain("$ref");
            } else if (schema.at("/type/1").asString("").equals("null")) {
                schema.put("nullable", true).set("type", schema.at("/type/0"));
            } else if (schema.at("/oneOf/1/type").asString("").equals("null")) {
                JsonNode value = schema.remove("oneOf").get(0);
                JsonNode plain = value.has("$ref")
                        ? description.at(value.get("$ref").asString().substring(1))
                        : value;
                schema.setAll((ObjectNode) plain.deepCopy());
                schema.put("nullable", true);
                if (schema.has("enum")) {
                    schema.withArrayProperty("enum").addNull();
                }
            }
        }
        node.valueStream().forEach(child -> rewrite(child, description));
    }
}
