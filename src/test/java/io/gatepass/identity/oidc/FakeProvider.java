package io.gatepass.identity.oidc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.gatepass.common.Hashes;
import io.gatepass.common.Ids;
import io.gatepass.common.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.time.Clock;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;

/** An OpenID Connect provider on loopback. A code works once, and only with its client's secret, redirect and PKCE verifier. */
final class FakeProvider implements AutoCloseable {
    static final String CLIENT = "gatepass";
    static final String SECRET = "s3cret/with+signs";

    private final HttpServer server;
    private final Clock clock;
    private final Map<String, Grant> codes = new ConcurrentHashMap<>();
    private final Map<String, Grant> accessTokens = new ConcurrentHashMap<>();
    final AtomicInteger keyReads = new AtomicInteger();
    volatile RSAKey key = newKey("first");
    volatile boolean down;
    volatile boolean userInfoDown;

    private record Grant(Map<String, String> asked, Map<String, Object> idToken, Map<String, Object> userInfo) {}

    FakeProvider(Clock clock) {
        this.clock = clock;
        try {
            server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        server.createContext("/realm/", this::serve);
        server.start();
    }

    static RSAKey newKey(String id) {
        try {
            return new RSAKeyGenerator(2048).keyID(id).generate();
        } catch (JOSEException e) {
            throw new IllegalStateException(e);
        }
    }

    String issuer() {
        return "http://127.0.0.1:" + server.getAddress().getPort() + "/realm";
    }

    /** Signs a user in at the address that the browser was sent to, and returns the path that it comes back to. */
    String authorize(String address, Map<String, Object> idToken, Map<String, Object> userInfo) {
        Map<String, String> asked = fields(URI.create(address).getRawQuery());
        assertThat(address).startsWith(issuer() + "/authorize?");
        assertThat(asked)
                .containsEntry("client_id", CLIENT)
                .containsEntry("response_type", "code")
                .containsEntry("code_challenge_method", "S256");
        assertThat(asked.get("scope").split(" ")).contains("openid", "email");
        String code = Ids.random(20);
        codes.put(code, new Grant(asked, idToken, userInfo));
        return URI.create(asked.get("redirect_uri")).getPath() + "?code=" + code + "&state=" + asked.get("state");
    }

    /** The usual claims with these on top. An empty text removes one. */
    Payload claims(Map<String, Object> more) {
        Map<String, Object> claims = new HashMap<>(Map.of(
                "iss",
                issuer(),
                "sub",
                "user-1",
                "aud",
                CLIENT,
                "exp",
                clock.instant().getEpochSecond() + 7200));
        claims.putAll(more);
        claims.values().removeIf(""::equals);
        return new Payload(claims);
    }

    String jwt(Map<String, Object> more) {
        return jwt(key, more);
    }

    String jwt(RSAKey signer, Map<String, Object> more) {
        var jwt = new JWSObject(
                new JWSHeader.Builder(JWSAlgorithm.RS256)
                        .keyID(signer.getKeyID())
                        .build(),
                claims(more));
        assertThatCode(() -> jwt.sign(new RSASSASigner(signer))).doesNotThrowAnyException();
        return jwt.serialize();
    }

    @Override
    public void close() {
        server.stop(0);
    }

    private void serve(HttpExchange exchange) throws IOException {
        try (exchange) {
            String authorization = String.valueOf(exchange.getRequestHeaders().getFirst("Authorization"));
            Map<String, ?> reply = switch (exchange.getRequestURI().getPath().substring("/realm/".length())) {
                case ".well-known/openid-configuration" ->
                    Map.of(
                            "issuer",
                            issuer(),
                            "authorization_endpoint",
                            issuer() + "/authorize",
                            "token_endpoint",
                            issuer() + "/token",
                            "userinfo_endpoint",
                            issuer() + "/userinfo",
                            "jwks_uri",
                            issuer() + "/keys");
                case "keys" -> {
                    keyReads.incrementAndGet();
                    yield new JWKSet(key).toJSONObject();
                }
                case "token" ->
                    redeem(
                            authorization,
                            fields(new String(exchange.getRequestBody().readAllBytes(), UTF_8)));
                default ->
                    accessTokens.containsKey(authorization)
                            ? accessTokens.get(authorization).userInfo()
                            : Map.of("error", "invalid_token");
            };
            byte[] body = Json.write(reply).getBytes(UTF_8);
            boolean away = down || (userInfoDown && authorization.startsWith("Bearer"));
            exchange.sendResponseHeaders(away ? 503 : reply.containsKey("error") ? 400 : 200, body.length);
            exchange.getResponseBody().write(body);
        }
    }

    private Map<String, ?> redeem(String authorization, Map<String, String> form) {
        if (!authorization.equals("Basic "
                + Base64.getEncoder()
                        .encodeToString((CLIENT + ":" + URLEncoder.encode(SECRET, UTF_8)).getBytes(UTF_8)))) {
            return Map.of("error", "invalid_client");
        }
        Grant grant = codes.remove(form.get("code"));
        String challenge =
                Base64.getUrlEncoder().withoutPadding().encodeToString(Hashes.sha256(form.get("code_verifier")));
        if (grant == null
                || !grant.asked().get("code_challenge").equals(challenge)
                || !grant.asked().get("redirect_uri").equals(form.get("redirect_uri"))) {
            return Map.of("error", "invalid_grant");
        }
        Map<String, Object> claims = new HashMap<>(grant.idToken());
        claims.putIfAbsent("nonce", grant.asked().get("nonce"));
        String accessToken = Ids.random(20);
        accessTokens.put("Bearer " + accessToken, grant);
        return Map.of("id_token", jwt(claims), "access_token", accessToken, "token_type", "Bearer");
    }

    private static Map<String, String> fields(String form) {
        return Arrays.stream(form.split("&"))
                .map(field -> field.split("=", 2))
                .collect(Collectors.toMap(field -> field[0], field -> URLDecoder.decode(field[1], UTF_8)));
    }
}
