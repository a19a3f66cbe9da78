package io.gatepass.credential;

import io.gatepass.gateway.CredentialType;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One generation of a holder's key or OAuth client.
 *
 * @param name what the gateway knows it by
 * @param keyHash the hash of the key that Gatepass proposed
 * @param reference the gateway's ids for it
 */
public record Credential(
        String id,
        String holderId,
        String gateway,
        int generation,
        String name,
        List<CredentialType> types,
        Status status,
        String keyHash,
        Map<String, String> reference,
        @Nullable Instant issuedAt) {

    /** A credential only ever moves down this list, so one that was meant to die never returns. */
    public enum Status {
        /** Recorded, and perhaps on the gateway already. */
        PENDING,
        LIVE,
        /** No longer handed out, and perhaps still on the gateway. */
        DOOMED,
        REVOKED
    }

    /** Published in the transaction after which the credential must not be sent to anyone. */
    public record Doomed(String id) {}
}
