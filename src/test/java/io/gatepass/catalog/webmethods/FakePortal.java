package io.gatepass.catalog.webmethods;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.gatepass.common.Json;
import io.gatepass.common.Secret;
import io.gatepass.outside.HttpCall;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A stand-in for the API Portal's REST API. Any call can fail before or after it takes effect. */
final class FakePortal implements AutoCloseable {
    static final String PASSWORD = "portal-password";
    static final String SEND = "POST /v1/accesstokens";
    static final String RENEW = "PUT /v1/accesstokens/*";
    static final String REMOVE = "DELETE /v1/accesstokens/*";
    private static final int STUCK = 504;
    private static final String BASE = "/abs/apirepository";
    private static final Pattern ID = Pattern.compile("[0-9a-f-]{36}");
    private static final Pattern PART =
            Pattern.compile("(?s)--(\\S+)\r\n[^\r]*name=\"api-package\"; filename=.*?\r\n\r\n(.*)\r\n--\\1--\r\n");

    final FakeEvents events = new FakeEvents();
    final Map<String, JsonNode> providers = new ConcurrentHashMap<>();
    final Map<String, String> apis = new ConcurrentHashMap<>();
    /** Provider ids by API id. */
    final Map<String, String> links = new ConcurrentHashMap<>();

    final Map<String, Token> tokens = new ConcurrentHashMap<>();
    volatile boolean flat;
    volatile boolean listsTokens = true;
    private final List<Trouble> troubles = new CopyOnWriteArrayList<>();
    private final List<Stick> sticks = new CopyOnWriteArrayList<>();
    private final HttpServer server;

    private record Stick(String event, String call, boolean afterEffect, AtomicBoolean reached) {}

    /** An application, with the last body that was sent for it. */
    record Token(String id, String requestId, JsonNode body) {
        String value(String key) {
            return body.findParents("key").stream()
                    .filter(property -> property.path("key").asString().equals(key))
                    .findFirst()
                    .orElseThrow()
                    .path("value")
                    .asString();
        }

        String key() {
            return value("apiKeyString");
        }
    }

    /** A status of 0 drops the connection. */
    record Trouble(String call, boolean afterEffect, int status, int times, AtomicInteger hits) {
        boolean strikes(String made, boolean after) {
            return made.matches(call.replace("*", ".*")) && after == afterEffect && hits.getAndIncrement() < times;
        }
    }

    private static final class Refused extends RuntimeException {
        final int status;

        Refused(int status) {
            this.status = status;
        }
    }

    FakePortal() {
        try {
            server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        server.createContext(BASE, this::serve);
        server.start();
    }

    static void require(boolean condition, int status) {
        if (!condition) {
            throw new Refused(status);
        }
    }

    Map<String, String> settings() {
        return Map.of(
                "WEBMETHODS_URL",
                "http://127.0.0.1:" + server.getAddress().getPort(),
                "WEBMETHODS_USERNAME",
                "system",
                "WEBMETHODS_PASSWORD",
                PASSWORD);
    }

    /** Fails the call until {@link #mend}. */
    Trouble fail(String call, int status) {
        return fail(call, false, status, Integer.MAX_VALUE);
    }

    Trouble fail(String call, boolean afterEffect, int status, int times) {
        var trouble = new Trouble(call, afterEffect, status, times, new AtomicInteger());
        troubles.add(trouble);
        return trouble;
    }

    /** Fails the call for one event with a Retry-After of an hour, so that Gatepass stays at that point until then. */
    void stick(String event, String call, boolean afterEffect, AtomicBoolean reached) {
        sticks.add(new Stick(event, call, afterEffect, reached));
    }

    void mend() {
        sticks.clear();
        troubles.clear();
    }

    List<Token> tokensOf(String requestId) {
        return tokens.values().stream()
                .filter(token -> token.requestId().equals(requestId))
                .toList();
    }

    /** The linked APIs whose definition holds this text. */
    List<String> linked(String text) {
        return links.keySet().stream()
                .filter(id -> apis.getOrDefault(id, "").contains(text))
                .toList();
    }

    String callback() {
        return providers
                .values()
                .iterator()
                .next()
                .at("/notificationPlugins/0/pluginParameters/com.aris.umc.apiportal.external.event.notify.endpoint")
                .asString("");
    }

    @Override
    public void close() {
        server.stop(0);
    }

    private void serve(HttpExchange exchange) throws IOException {
        try (exchange) {
            String path = exchange.getRequestURI().getPath().substring(BASE.length());
            String call = exchange.getRequestMethod() + " " + ID.matcher(path).replaceAll("*");
            String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
            Map<String, String> query = Stream.ofNullable(
                            exchange.getRequestURI().getQuery())
                    .flatMap(text -> Stream.of(text.split("&")))
                    .map(pair -> pair.split("=", 2))
                    .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
            int status = 200;
            Object reply;
            try {
                require(
                        HttpCall.basic("system", new Secret(PASSWORD))
                                .equals(exchange.getRequestHeaders().getFirst("Authorization")),
                        401);
                strike(call, query + body, false);
                reply = route(
                        call, ID.matcher(path).results().map(MatchResult::group).toList(), query, body);
                strike(call, query + body, true);
            } catch (Refused refused) {
                status = refused.status;
                reply = Map.of(
                        "status",
                        "FAILURE",
                        "message",
                        "Cannot take " + body.substring(Math.max(0, body.indexOf("secret="))));
            }
            if (status != 0) {
                byte[] bytes = Json.write(reply).getBytes(UTF_8);
                exchange.getResponseHeaders().set("Connection", "close");
                if (status == STUCK) {
                    exchange.getResponseHeaders().set("Retry-After", "3600");
                }
                exchange.sendResponseHeaders(status, bytes.length);
                exchange.getResponseBody().write(bytes);
            }
        }
    }

    private void strike(String call, String content, boolean after) {
        for (Stick stick : sticks) {
            if (stick.call().equals(call) && stick.afterEffect() == after && content.contains(stick.event())) {
                stick.reached().set(true);
                throw new Refused(STUCK);
            }
        }
        troubles.forEach(trouble -> require(!trouble.strikes(call, after), trouble.status()));
    }

    private Object route(String call, List<String> ids, Map<String, String> query, String body) {
        String id = ids.isEmpty() ? UUID.randomUUID().toString() : ids.get(0);
        switch (call) {
            case "GET /v1/events" -> {
                return events.list(query);
            }
            case "POST /v1/events" -> events.answer(Json.MAPPER.readTree(body));
            case "GET /providers" -> {
                return List.copyOf(providers.values());
            }
            case "POST /providers", "PUT /providers/*" -> {
                require(ids.isEmpty() || providers.containsKey(id), 404);
                providers.put(id, ((ObjectNode) Json.MAPPER.readTree(body)).put("id", id));
            }
            case "PUT /providers/*/apis/*" -> {
                require(providers.containsKey(id) && apis.containsKey(ids.get(1)), 404);
                links.put(ids.get(1), id);
            }
            case "DELETE /providers/*/apis/*" -> require(links.remove(ids.get(1), id), 404);
            case "POST /v1/apis", "POST /v1/apis/*" -> {
                Matcher part = PART.matcher(body);
                require(ids.isEmpty() || apis.containsKey(id), 404);
                require(part.matches() && query.keySet().equals(Set.of("tenant", "type", "async")), 400);
                apis.put(id, part.group(2));
                return Map.of("result", List.of(id));
            }
            case "GET /v1/accesstokens" -> {
                return tokens.values().stream()
                        .filter(token -> listsTokens)
                        .map(token -> Map.of(
                                "accesstokenuuid",
                                token.id(),
                                "appId",
                                token.body().path("appId").asString("")))
                        .toList();
            }
            case SEND, RENEW -> {
                return keep(id, call.equals(SEND), query.get("eventId"), Json.MAPPER.readTree(body));
            }
            case REMOVE -> {
                require(tokens.containsKey(id), 404);
                if (query.containsKey("eventId")) {
                    events.complete(query.get("eventId"), "REVOKE_");
                }
                tokens.remove(id);
            }
            default -> require(false, 404);
        }
        return Map.of();
    }

    private Object keep(String id, boolean isNew, String eventId, JsonNode body) {
        require(isNew || tokens.containsKey(id), 404);
        require(
                body.at(flat ? "/accessTokenDetails/0/value" : "/accessTokenDetails/0/properties/0/value")
                        .isString(),
                400);
        events.complete(eventId, isNew ? "REQUEST_" : "RENEW_");
        tokens.put(id, new Token(id, isNew ? eventId : tokens.get(id).requestId(), body));
        return success(id);
    }

    static Map<String, String> success(String tokenId) {
        return Map.of("status", "SUCCESS", "message", "Done.", "accesstokenuuid", tokenId);
    }
}
