package io.gatepass.catalog.central;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.gatepass.common.Json;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.PublicKey;
import java.security.Signature;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;

/** The token endpoint. It knows one service account, and checks every part of the assertion. */
public final class FakeLogin {
    public static final String CLIENT_ID = "DOSA_84ae0c1d";
    public static final Duration TOKEN_LIFE = Duration.ofMinutes(30);

    static final String REALM = "/auth/realms/Broker";
    static final String TOKEN_PATH = REALM + "/protocol/openid-connect/token";

    private static final String JWT_BEARER = "urn:ietf:params:oauth:client-assertion-type:jwt-bearer";

    private final Clock clock;
    private final String audience;
    private final Map<String, Instant> tokens = new ConcurrentHashMap<>();
    private final Set<String> usedAssertions = ConcurrentHashMap.newKeySet();

    FakeLogin(Clock clock, String origin) {
        this.clock = clock;
        audience = origin + REALM;
    }

    /** Ends every token early, so that the next call gets a 401. */
    public void revokeTokens() {
        tokens.clear();
    }

    public Set<String> tokens() {
        return Set.copyOf(tokens.keySet());
    }

    FakeReply handle(FakeCall call) {
        try {
            FakeRefusal.unless(call.method().equals("POST"), "Only POST is allowed");
            FakeRefusal.unless(
                    call.headers().getOrDefault("content-type", "").startsWith("application/x-www-form-urlencoded"),
                    "Not a form");
            Map<String, String> form = FakeCall.form(call.body());
            FakeRefusal.unless("client_credentials".equals(form.get("grant_type")), "Unsupported grant_type");
            FakeRefusal.unless(
                    JWT_BEARER.equals(form.get("client_assertion_type")), "Unsupported client_assertion_type");
            verify(form.getOrDefault("client_assertion", "").split("\\.", -1));
        } catch (FakeRefusal | GeneralSecurityException | IllegalArgumentException | JacksonException e) {
            return FakeReply.of(
                    400, Map.of("error", "invalid_client", "error_description", String.valueOf(e.getMessage())));
        }
        String token = "token-" + UUID.randomUUID();
        tokens.put(token, clock.instant().plus(TOKEN_LIFE));
        return FakeReply.of(200, Map.of("access_token", token, "expires_in", TOKEN_LIFE.toSeconds()));
    }

    void authenticate(FakeCall call) {
        String header = call.headers().getOrDefault("authorization", "");
        Instant end = header.startsWith("Bearer ") ? tokens.get(header.substring("Bearer ".length())) : null;
        if (end == null || !clock.instant().isBefore(end)) {
            throw new FakeRefusal(401, "The token is missing, unknown or expired.");
        }
        if (!FakeCentral.ORGANIZATION.equals(call.headers().get("x-axway-tenant-id"))) {
            throw new FakeRefusal(403, "The service account does not belong to this organization.");
        }
    }

    private void verify(String[] jwt) throws GeneralSecurityException {
        FakeRefusal.unless(jwt.length == 3, "Not a JWT");
        var decoder = Base64.getUrlDecoder();
        JsonNode header = Json.MAPPER.readTree(decoder.decode(jwt[0]));
        JsonNode claims = Json.MAPPER.readTree(decoder.decode(jwt[1]));
        PublicKey key = FakeKeys.SERVICE_ACCOUNT.getPublic();
        String kid = Base64.getUrlEncoder()
                .withoutPadding()
                .encodeToString(MessageDigest.getInstance("SHA-256").digest(key.getEncoded()));
        expect(claims, "sub", CLIENT_ID);
        expect(claims, "iss", JWT_BEARER + ":" + CLIENT_ID);
        expect(claims, "aud", audience);
        expect(header, "alg", "RS256");
        expect(header, "typ", "JWT");
        expect(header, "kid", kid);
        var signature = Signature.getInstance("SHA256withRSA");
        signature.initVerify(key);
        signature.update((jwt[0] + "." + jwt[1]).getBytes(US_ASCII));
        FakeRefusal.unless(signature.verify(decoder.decode(jwt[2])), "Invalid signature");
        long now = clock.instant().getEpochSecond();
        FakeRefusal.unless(
                claims.path("iat").asLong(Long.MAX_VALUE) <= now
                        && now < claims.path("exp").asLong(0),
                "Token is not active");
        FakeRefusal.unless(
                claims.hasNonNull("jti")
                        && usedAssertions.add(claims.path("jti").asString()),
                "Token reuse detected");
    }

    private static void expect(JsonNode part, String field, String value) {
        FakeRefusal.unless(FakeFilter.values(part, field).anyMatch(value::equals), "Invalid " + field);
    }
}
