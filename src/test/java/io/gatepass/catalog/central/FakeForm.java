package io.gatepass.catalog.central;

import tools.jackson.databind.JsonNode;

/** Checks answers against the part of JSON Schema that Central's forms use. */
final class FakeForm {
    private FakeForm() {}

    static void check(JsonNode schema, JsonNode answers) {
        schema.path("required")
                .forEach(field -> FakeRefusal.unless(answers.hasNonNull(field.asString()), field + " is required."));
        answers.properties().forEach(answer -> {
            JsonNode field = schema.path("properties").path(answer.getKey());
            FakeRefusal.unless(
                    !field.path("type").asString("").equals("string")
                            || answer.getValue().isString(),
                    answer.getKey() + " must be a string.");
            FakeRefusal.unless(
                    !field.has("enum") || field.path("enum").valueStream().anyMatch(answer.getValue()::equals),
                    answer.getValue() + " is not one of the choices for " + answer.getKey() + ".");
        });
    }
}
