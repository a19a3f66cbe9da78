package io.gatepass.gateway;

import io.gatepass.common.Secret;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A credential that the gateway has confirmed. The secrets may be left out when it had been issued before.
 *
 * @param reference the gateway's ids for it; they are stored in the clear, so none may be a secret
 */
public record IssuedCredential(
        Map<String, String> reference,
        @Nullable Secret key,
        @Nullable String clientId,
        @Nullable Secret clientSecret) {

    public static IssuedCredential apiKey(Map<String, String> reference, @Nullable Secret key) {
        return new IssuedCredential(reference, key, null, null);
    }
}
