package io.gatepass.validation.wso2;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSSigner;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import com.sun.net.httpserver.HttpExchange;
import io.gatepass.common.Json;
import io.gatepass.testing.LoopbackServer;
import java.io.IOException;
import java.net.URLDecoder;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;
import tools.jackson.databind.JsonNode;

/** API Manager's Internal Data API and key manager, for the super tenant. */
final class FakeWso2 {
    static final String USER = "reader";
    static final String PASSWORD = "password-of-the-reader";
    static final String DATA = "/internal/data/v1/";
    static final String INTROSPECT = "/oauth2/introspect";

    /** Per resource, the filters that work only together, each with the field that it compares. */
    private static final Map<String, List<Map<String, String>>> FILTERS = Map.of(
            "apis", List.of(Map.of("context", "context", "version", "version"), Map.of("apiId", "uuid")),
            "applications", List.of(Map.of("appId", "id")),
            "application-key-mappings", List.of(Map.of("consumerKey", "consumerKey")),
            "subscriptions", List.of(Map.of("apiId", "apiId", "appId", "appId")));

    final RSAKey key = new RSAKeyGenerator(2048).keyID("resident").generate();
    final Map<String, Object> opaqueTokens = new ConcurrentHashMap<>();
    final Queue<Object> revoked = new ConcurrentLinkedQueue<>();
    volatile boolean down;
    volatile boolean ignoresFilters;
    private final Map<String, Map<Object, JsonNode>> tables = new ConcurrentHashMap<>();
    private final Queue<String> calls = new ConcurrentLinkedQueue<>();
    private final LoopbackServer server = LoopbackServer.oneCallAtATime();

    FakeWso2() throws IOException, JOSEException {
        FILTERS.keySet().forEach(resource -> tables.put(resource, new ConcurrentHashMap<>()));
        server.serve("/", this::serve);
    }

    String url() {
        return server.url();
    }

    void put(String resource, Object id, Object row) {
        tables.get(resource).put(id, Json.MAPPER.valueToTree(row));
    }

    void remove(String resource, Object id) {
        tables.get(resource).remove(id);
    }

    /** How many calls had this text in their address or form. */
    long calls(String part) {
        return calls.stream().filter(call -> call.contains(part)).count();
    }

    long loads() {
        return calls.stream().filter((DATA + "subscriptions?")::equals).count();
    }

    String sign(JWTClaimsSet.Builder claims) {
        try {
            return sign(claims, JWSAlgorithm.RS256, new RSASSASigner(key));
        } catch (JOSEException e) {
            throw new IllegalStateException(e);
        }
    }

    String sign(JWTClaimsSet.Builder claims, JWSAlgorithm algorithm, JWSSigner signer) throws JOSEException {
        var jwt = new SignedJWT(
                new JWSHeader.Builder(algorithm).keyID(key.getKeyID()).build(), claims.build());
        jwt.sign(signer);
        return jwt.serialize();
    }

    void stop() {
        server.close();
    }

    private void serve(HttpExchange call) throws IOException {
        String path = call.getRequestURI().getPath();
        String form = call.getRequestMethod().equals("POST")
                ? new String(call.getRequestBody().readAllBytes(), UTF_8)
                : Objects.toString(call.getRequestURI().getRawQuery(), "");
        calls.add(path + "?" + form);
        String login = "Basic " + Base64.getEncoder().encodeToString((USER + ":" + PASSWORD).getBytes(UTF_8));
        String resource = path.replace(DATA, "");
        if (down) {
            send(call, 503, Map.of("code", 503));
        } else if (path.equals("/oauth2/jwks")) {
            send(call, 200, new JWKSet(key).toJSONObject());
        } else if (!login.equals(call.getRequestHeaders().getFirst("Authorization"))) {
            send(call, 401, Map.of("code", 401));
        } else if (path.equals(INTROSPECT)) {
            send(call, 200, opaqueTokens.getOrDefault(fields(form).get("token"), Map.of("active", false)));
        } else if (resource.equals("revokedjwt")) {
            send(call, 200, List.copyOf(revoked));
        } else if (tables.containsKey(resource)) {
            List<JsonNode> rows = select(resource, fields(form));
            send(call, 200, Map.of("count", rows.size(), "list", rows));
        } else {
            send(call, 404, Map.of("code", 404));
        }
    }

    /** Half of a filter selects every row, as in API Manager. */
    private List<JsonNode> select(String resource, Map<String, String> query) {
        Map<String, String> filter = FILTERS.get(resource).stream()
                .filter(names -> !ignoresFilters && query.keySet().containsAll(names.keySet()))
                .findFirst()
                .orElse(Map.of());
        return tables.get(resource).values().stream()
                .filter(row -> filter.keySet().stream()
                        .allMatch(
                                name -> row.path(filter.get(name)).asString("").equals(query.get(name))))
                .toList();
    }

    private static Map<String, String> fields(String form) {
        return Arrays.stream(form.split("&"))
                .map(pair -> pair.split("=", 2))
                .filter(pair -> pair.length == 2)
                .collect(Collectors.toMap(pair -> pair[0], pair -> URLDecoder.decode(pair[1], UTF_8)));
    }

    private static void send(HttpExchange call, int status, Object body) throws IOException {
        byte[] bytes = Json.write(body).getBytes(UTF_8);
        call.getResponseHeaders().set("Content-Type", "application/json");
        call.sendResponseHeaders(status, bytes.length);
        call.getResponseBody().write(bytes);
        call.close();
    }
}
