package io.gatepass.identity.oidc;

import static java.util.Objects.requireNonNull;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.jwk.source.ImmutableJWKSet;
import com.nimbusds.jose.proc.BadJOSEException;
import com.nimbusds.jose.proc.DefaultJOSEObjectTypeVerifier;
import com.nimbusds.jose.proc.JWSVerificationKeySelector;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import com.nimbusds.jwt.proc.DefaultJWTClaimsVerifier;
import com.nimbusds.jwt.proc.DefaultJWTProcessor;
import io.gatepass.common.Json;
import io.gatepass.common.SignedTokens;
import io.gatepass.outside.Fault;
import java.text.ParseException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.Set;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Checks JWTs against the provider's keys, which are read when first needed, so that its outage never stops a start. */
final class Jwts {
    private static final Duration FRESH = Duration.ofMinutes(5);
    /** How long keys outlast an outage of the provider. */
    private static final Duration USABLE = Duration.ofHours(1);
    /** Keeps tokens with invented key ids from becoming calls to the provider. */
    private static final Duration BETWEEN_READS = Duration.ofSeconds(10);

    private final Provider provider;
    private final Clock clock;
    private final Lock reading = new ReentrantLock();
    private volatile @Nullable Known known;
    private Instant nextRead = Instant.MIN;
    private @Nullable Fault trouble;

    Jwts(Provider provider, Clock clock) {
        this.provider = provider;
        this.clock = clock;
    }

    private record Known(Provider.Description description, Instant at) {}

    /** Throws a {@link Fault} when the provider cannot be reached. */
    Provider.Description description() {
        return description(null);
    }

    /** The claims of a token that the provider signed for this audience, and that is valid now. */
    JsonNode claims(String token, String audience) throws BadJOSEException {
        try {
            SignedJWT jwt = SignedTokens.parse(token);
            Provider.Description signer = description(jwt.getHeader().getKeyID());
            var processor = new DefaultJWTProcessor<SecurityContext>();
            processor.setJWSTypeVerifier(new DefaultJOSEObjectTypeVerifier<>(
                    JOSEObjectType.JWT, new JOSEObjectType("at+jwt"), new JOSEObjectType("application/at+jwt"), null));
            processor.setJWSKeySelector(new JWSVerificationKeySelector<>(
                    JWSAlgorithm.Family.SIGNATURE, new ImmutableJWKSet<>(signer.keys())));
            processor.setJWTClaimsSetVerifier(
                    new DefaultJWTClaimsVerifier<>(
                            audience,
                            new JWTClaimsSet.Builder().issuer(signer.issuer()).build(),
                            Set.of("sub", "exp")) {
                        @Override
                        protected Date currentTime() {
                            return Date.from(clock.instant());
                        }
                    });
            JWTClaimsSet claims = processor.process(jwt, null);
            if (claims.getSubject() == null || claims.getExpirationTime() == null) {
                throw new BadJOSEException("JWT has no subject or no expiry");
            }
            return Json.MAPPER.valueToTree(claims.toJSONObject());
        } catch (ParseException | JOSEException e) {
            throw new BadJOSEException("Not a JWT with a signature that can be checked", e);
        }
    }

    /** While one thread reads the keys again, those who can do with the old ones do not wait for it. */
    private Provider.Description description(@Nullable String keyId) {
        Known now = known;
        boolean knowsKey =
                now != null && (keyId == null || now.description().keys().getKeyByKeyId(keyId) != null);
        if (now == null || !knowsKey || clock.instant().isAfter(now.at().plus(USABLE))) {
            reading.lock();
        } else if (clock.instant().isBefore(now.at().plus(FRESH)) || !reading.tryLock()) {
            return now.description();
        }
        try {
            return read();
        } finally {
            reading.unlock();
        }
    }

    private Provider.Description read() {
        if (!clock.instant().isBefore(nextRead)) {
            try {
                known = new Known(provider.describe(), clock.instant());
            } catch (Fault fault) {
                trouble = fault;
            }
            nextRead = clock.instant().plus(BETWEEN_READS);
        }
        Known now = known;
        if (now == null || clock.instant().isAfter(now.at().plus(USABLE))) {
            throw requireNonNull(trouble);
        }
        return now.description();
    }
}
