package io.gatepass.catalog.central;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.RSASSASigner;
import io.gatepass.common.Secret;
import io.gatepass.common.Text;
import io.gatepass.outside.CommonFault;
import io.gatepass.outside.Fault;
import io.gatepass.outside.Http;
import io.gatepass.outside.HttpReply;
import io.gatepass.settings.HttpSettings;
import java.time.Clock;
import java.time.Instant;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import tools.jackson.databind.JsonNode;

/** Trades a signed assertion for an access token, and keeps the token for four fifths of its life. */
final class SignIn {
    private static final String ASSERTION_TYPE = "urn:ietf:params:oauth:client-assertion-type:jwt-bearer";
    private static final int ASSERTION_SECONDS = 60;

    private final ServiceAccount account;
    private final Http http;
    private final Clock clock;
    private @Nullable Secret token;
    private Instant renewAt = Instant.MIN;

    SignIn(CentralSettings settings, Clock clock) {
        this.account = settings.account();
        this.clock = clock;
        this.http = new Http(
                Central.peer("Amplify's sign-in service", account.realm()),
                new HttpSettings(
                        account.timeout(),
                        settings.http().proxy(),
                        settings.http().tls()));
    }

    /** Threads that were refused the same token share one new sign-in. */
    synchronized Secret token(@Nullable Secret refused) {
        if (token == null || token.equals(refused) || !clock.instant().isBefore(renewAt)) {
            token = signIn();
        }
        return token;
    }

    private Secret signIn() {
        Instant now = clock.instant();
        String assertion = assertion(now.getEpochSecond());
        HttpReply reply = http.call("POST", "/protocol/openid-connect/token")
                .form(Map.of(
                        "grant_type",
                        "client_credentials",
                        "client_assertion_type",
                        ASSERTION_TYPE,
                        "client_assertion",
                        assertion))
                .send();
        if (!reply.ok()) {
            JsonNode body = reply.jsonIfAny();
            String reason = (body.path("error").asString("") + " "
                            + body.path("error_description").asString(""))
                    .replace(assertion, Secret.MASK);
            boolean busy = reply.status() >= 500 || reply.status() == HttpStatus.TOO_MANY_REQUESTS.value();
            throw Fault.outage(
                            busy ? CentralFault.CENTRAL_UNREACHABLE : CentralFault.CENTRAL_LOGIN_REFUSED,
                            http.peer() + " answered " + reply.status() + ". " + Text.line(reason, 400))
                    .retryAfter(reply.retryAfter(clock));
        }
        JsonNode body = reply.json();
        String value = body.path("access_token").asString("");
        if (value.isEmpty()) {
            throw Fault.outage(CommonFault.UNEXPECTED_REPLY, http.peer() + " sent no access token.");
        }
        renewAt = now.plusMillis(body.path("expires_in").asInt(0) * 800L);
        return new Secret(value);
    }

    private String assertion(long now) {
        SigningKey key = SigningKey.of(account);
        var jwt = new JWSObject(
                new JWSHeader.Builder(JWSAlgorithm.RS256)
                        .type(JOSEObjectType.JWT)
                        .keyID(key.id())
                        .build(),
                new Payload(Map.<String, Object>of(
                        "iss",
                        ASSERTION_TYPE + ":" + account.clientId(),
                        "sub",
                        account.clientId(),
                        "aud",
                        account.realm().toString(),
                        "iat",
                        now,
                        "exp",
                        now + ASSERTION_SECONDS,
                        "jti",
                        UUID.randomUUID().toString())));
        try {
            jwt.sign(new RSASSASigner(key.key()));
        } catch (JOSEException | IllegalArgumentException e) {
            throw Fault.outage(
                    CentralFault.CENTRAL_KEY_UNUSABLE,
                    "The private key cannot sign. It must be RSA, of 2048 bits or more.");
        }
        return jwt.serialize();
    }
}
