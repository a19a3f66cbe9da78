package io.gatepass.notification.webhook;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatepass.common.Secret;
import io.gatepass.settings.Settings;
import java.security.GeneralSecurityException;
import java.time.Instant;
import java.util.Base64;
import java.util.Map;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** Signs a post as the Standard Webhooks specification says, so that any of its libraries can verify it. */
final class Signer {
    static final String ID = "webhook-id";

    private static final String PREFIX = "whsec_";
    private static final String ALGORITHM = "HmacSHA256";
    private static final int SHORTEST_KEY = 24;

    private final SecretKeySpec key;

    private Signer(byte[] key) {
        this.key = new SecretKeySpec(key, ALGORITHM);
    }

    /** Null when the variable is not set. */
    static @Nullable Signer from(Settings in, String name) {
        Secret secret = in.secret(name);
        if (secret == null) {
            return null;
        }
        byte[] key = decode(secret.value());
        if (key.length < SHORTEST_KEY) {
            in.problem(
                    name,
                    "is not " + PREFIX + " followed by at least " + SHORTEST_KEY
                            + " bytes in base64. Make one with: echo " + PREFIX + "$(openssl rand -base64 32)");
            return null;
        }
        return new Signer(key);
    }

    /** The time is that of this attempt, since receivers refuse an old one as a replay. */
    Map<String, String> headers(String id, Instant now, String body) {
        String timestamp = String.valueOf(now.getEpochSecond());
        try {
            Mac mac = Mac.getInstance(ALGORITHM);
            mac.init(key);
            byte[] signature = mac.doFinal(String.join(".", id, timestamp, body).getBytes(UTF_8));
            return Map.of(
                    ID,
                    id,
                    "webhook-timestamp",
                    timestamp,
                    "webhook-signature",
                    "v1," + Base64.getEncoder().encodeToString(signature));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Every Java runtime has " + ALGORITHM, e);
        }
    }

    private static byte[] decode(String secret) {
        try {
            return Base64.getDecoder().decode(secret.startsWith(PREFIX) ? secret.substring(PREFIX.length()) : "");
        } catch (IllegalArgumentException e) {
            return new byte[0];
        }
    }
}
