package io.gatepass.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.common.Json;
import java.util.List;
import tools.jackson.databind.JsonNode;

/** An HTTP response. */
public record Reply(int status, java.net.http.HttpHeaders headers, String body) {
    /** Fails, showing the body, on any other status. */
    public Reply expect(int wanted) {
        assertThat(status).as(body).isEqualTo(wanted);
        return this;
    }

    public JsonNode json() {
        return Json.MAPPER.readTree(body);
    }

    /** The text at a path such as {@code error/code}; empty when there is none. */
    public String text(String path) {
        return json().at("/" + path).asString("");
    }

    public List<JsonNode> items() {
        return expect(200).json().path("items").valueStream().toList();
    }

    /** One field of each item of a list. */
    public List<String> each(String field) {
        return items().stream().map(item -> item.at("/" + field).asString("")).toList();
    }

    public String header(String name) {
        return headers.firstValue(name).orElse(null);
    }
}
