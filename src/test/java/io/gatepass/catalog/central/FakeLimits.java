package io.gatepass.catalog.central;

import static io.gatepass.catalog.central.FakeRefusal.unless;

import java.util.Set;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;

/** What the API server refuses in a resource. */
final class FakeLimits {
    private static final String PART = "[a-z0-9]([a-z0-9-]*[a-z0-9])?";
    private static final Pattern NAME = Pattern.compile(PART + "(\\." + PART + ")*");
    private static final Set<String> DEFINITIONS =
            Set.of("oas2", "oas3", "wsdl", "protobuf", "asyncapi", "graphql-sdl", "unstructured");

    private FakeLimits() {}

    static void check(FakeKind kind, JsonNode resource) {
        String name = resource.path("name").asString();
        unless(name.length() <= 100 && NAME.matcher(name).matches(), "The name '" + name + "' is not valid.");
        unless(resource.path("kind").asString(kind.kind).equals(kind.kind), "The kind must be " + kind.kind + ".");
        atMost(resource, "/title", 350);
        tags(resource.path("tags"));
        unless(resource.path("attributes").valueStream().allMatch(JsonNode::isString), "Attributes must be strings.");
        JsonNode spec = resource.path("spec");
        unless(spec.isObject(), "spec is required.");
        switch (kind) {
            case SERVICE -> atMost(resource, "/spec/description", 350);
            case REVISION -> {
                unless(
                        DEFINITIONS.contains(spec.at("/definition/type").asString("")),
                        "spec.definition.type is not valid.");
                unless(
                        spec.at("/definition/value").asString("").matches("[A-Za-z0-9+/]+={0,2}"),
                        "spec.definition.value is not base64.");
            }
            case INSTANCE -> spec.path("endpoint").forEach(FakeLimits::endpoint);
            case CONSUMER_INSTANCE -> {
                atMost(resource, "/spec/name", 100);
                atMost(resource, "/spec/description", 350);
                tags(spec.path("tags"));
                unless(spec.path("state").asString("PUBLISHED").matches("(UN)?PUBLISHED"), "spec.state is not valid.");
            }
            default -> {}
        }
    }

    private static void endpoint(JsonNode endpoint) {
        unless(!endpoint.path("host").asString("").isEmpty(), "An endpoint needs a host.");
        unless(!endpoint.path("protocol").asString("").isEmpty(), "An endpoint needs a protocol.");
        int port = endpoint.path("port").asInt(1);
        unless(port >= 1 && port <= 65_535, "An endpoint's port is out of range.");
        unless(endpoint.at("/routing/basePath").asString("/").startsWith("/"), "basePath must start with /.");
    }

    private static void tags(JsonNode tags) {
        unless(
                tags.valueStream().map(JsonNode::asString).allMatch(tag -> !tag.isEmpty() && length(tag) <= 80),
                "A tag has 1 to 80 characters.");
        unless(tags.valueStream().distinct().count() == tags.size(), "Tags must be unique.");
    }

    private static void atMost(JsonNode resource, String pointer, int limit) {
        unless(length(resource.at(pointer).asString("")) <= limit, pointer + " is longer than " + limit + ".");
    }

    private static int length(String text) {
        return text.codePointCount(0, text.length());
    }
}
