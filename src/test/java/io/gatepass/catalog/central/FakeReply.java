package io.gatepass.catalog.central;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import io.gatepass.common.Json;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.JsonNode;

/** An answer of the stand-in. */
record FakeReply(int status, String body, Map<String, String> headers) {
    private static final int DEFAULT_PAGE = 20;
    private static final int LARGEST_PAGE = 100;

    static FakeReply of(int status, Object body) {
        return new FakeReply(status, Json.write(body), Map.of());
    }

    static FakeReply empty(int status) {
        return new FakeReply(status, "", Map.of());
    }

    /** The page that the call asks for, of the items that pass its filter. */
    static FakeReply page(FakeCall call, List<? extends JsonNode> all) {
        var matching =
                all.stream().filter(FakeFilter.parse(call.query().get("query"))).toList();
        int page = Integer.parseInt(call.query().getOrDefault("page", "1"));
        int size = Integer.parseInt(call.query().getOrDefault("pageSize", String.valueOf(DEFAULT_PAGE)));
        FakeRefusal.unless(page >= 1 && size >= 1 && size <= LARGEST_PAGE, "page or pageSize is out of range.");
        return new FakeReply(
                200,
                Json.write(
                        matching.stream().skip((page - 1L) * size).limit(size).toList()),
                Map.of("X-Axway-Total-Count", String.valueOf(matching.size())));
    }

    void send(HttpExchange exchange) throws IOException {
        byte[] bytes = body.getBytes(UTF_8);
        headers.forEach(exchange.getResponseHeaders()::set);
        exchange.getResponseHeaders().set("Content-Type", "application/json");
        exchange.sendResponseHeaders(status, bytes.length == 0 ? -1 : bytes.length);
        exchange.getResponseBody().write(bytes);
    }
}
