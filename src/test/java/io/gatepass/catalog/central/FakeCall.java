package io.gatepass.catalog.central;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import io.gatepass.common.Json;
import java.io.IOException;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.node.ObjectNode;

/** One request to the stand-in. Header names are in lower case. */
public record FakeCall(
        String method, String path, Map<String, String> query, Map<String, String> headers, String body) {
    static FakeCall of(HttpExchange exchange) throws IOException {
        var headers = new HashMap<String, String>();
        exchange.getRequestHeaders()
                .forEach((name, values) -> headers.put(name.toLowerCase(Locale.ROOT), values.get(0)));
        return new FakeCall(
                exchange.getRequestMethod(),
                exchange.getRequestURI().getPath(),
                form(exchange.getRequestURI().getRawQuery()),
                headers,
                new String(exchange.getRequestBody().readAllBytes(), UTF_8));
    }

    static Map<String, String> form(String encoded) {
        var fields = new LinkedHashMap<String, String>();
        if (encoded != null && !encoded.isEmpty()) {
            for (String field : encoded.split("&", -1)) {
                String[] parts = field.split("=", 2);
                fields.put(
                        URLDecoder.decode(parts[0], UTF_8),
                        parts.length == 2 ? URLDecoder.decode(parts[1], UTF_8) : "");
            }
        }
        return fields;
    }

    public boolean is(String expectedMethod, String pathEnd) {
        return method.equals(expectedMethod) && path.endsWith(pathEnd);
    }

    public boolean isSignIn() {
        return path.equals(FakeLogin.TOKEN_PATH);
    }

    /** Whether it asks for a change. Signing in and the agent's own status do not count. */
    public boolean isWrite() {
        return !method.equals("GET") && !isSignIn() && !path.contains("/discoveryagents/");
    }

    public ObjectNode json() {
        try {
            if (Json.MAPPER.readTree(body) instanceof ObjectNode object) {
                return object;
            }
        } catch (JacksonException e) {
            throw FakeRefusal.invalid("The body is not JSON: " + e.getOriginalMessage());
        }
        throw FakeRefusal.invalid("The body is not a JSON object.");
    }

    /** The path's segments after a prefix that ends with a slash. */
    List<String> below(String prefix) {
        return List.of(path.substring(prefix.length()).split("/", -1));
    }

    @Override
    public String toString() {
        return method + " " + path + (query.isEmpty() ? "" : " " + query);
    }
}
