package io.gatepass.credential;

import io.gatepass.common.Hashes;
import io.gatepass.common.Json;
import io.gatepass.gateway.CredentialType;
import io.gatepass.store.Transactions;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.springframework.stereotype.Component;

/**
 * For catalogs whose applications share credentials among their subscriptions. Such a credential opens whatever its
 * holder's active subscriptions on its gateway open, which may be nothing, and lives until the catalog revokes it.
 *
 * <p>Each method stores an intent in the caller's transaction, and the gateway is called afterwards. Listen for {@link
 * Credential.Changed} and look at {@link #of}. The secrets of a new generation can be read from the {@link SecretStore}
 * for three days, or until {@link SecretStore#reveal} says that the consumer has them. A slot is the catalog's name
 * for one of a holder's credentials, and is not empty.
 */
@Component
public final class SharedCredentials {
    private final Credentials credentials;
    private final Transactions transactions;

    SharedCredentials(Credentials credentials, Transactions transactions) {
        this.credentials = credentials;
        this.transactions = transactions;
    }

    /** A holder's id that every gateway accepts in a name, from the catalog's name and its own names for the application. */
    public static String holderId(String... names) {
        return Hashes.hex(Json.write(names)).substring(0, 24);
    }

    public Generations of(String holderId, String slot) {
        return credentials.generations(holderId, slot);
    }

    /** Asks for a first generation, unless one is live or pending. After a failure it starts a new attempt. */
    public void request(String holderId, String slot, String gateway, List<CredentialType> types) {
        request(holderId, slot, gateway, types, Map.of());
    }

    /** The same, starting from a reference that {@link io.gatepass.gateway.Gateway#blanket} gave. */
    public void request(
            String holderId, String slot, String gateway, List<CredentialType> types, Map<String, String> reference) {
        if (of(holderId, slot).current().isEmpty()) {
            credentials.prepare(holderId, slot, gateway, types, Duration.ZERO, reference);
        }
    }

    /**
     * Like {@link #request}, but takes over what {@link io.gatepass.gateway.Gateway#findForeign} found. It then opens only
     * what the holder's subscriptions open, and has no secrets to read. If that fails, it stays on the gateway.
     */
    public void adopt(
            String holderId, String slot, String gateway, List<CredentialType> types, Map<String, String> reference) {
        Map<String, String> marked = new HashMap<>(reference);
        marked.put(Credentials.ADOPTED, "true");
        request(holderId, slot, gateway, types, marked);
    }

    /** Asks for the next generation, unless one is pending. If that fails, the current one stays. */
    public void rotate(String holderId, String slot, Duration overlap) {
        of(holderId, slot)
                .current()
                .ifPresent(current -> credentials.prepare(holderId, slot, current.gateway(), current.types(), overlap));
    }

    /** If enabling fails, the credential ends up settled and disabled, with the failure. */
    public void setEnabled(String holderId, String slot, boolean enabled) {
        credentials.setEnabled(holderId, slot, enabled);
    }

    /** Revokes the current generation at that time, whether or not the catalog can then be reached. */
    public void expireAt(String holderId, String slot, Instant time) {
        of(holderId, slot).current().ifPresent(current -> credentials.dieAt(current, time));
    }

    /** Revokes every generation, and never gives up. */
    public void revoke(String holderId, String slot) {
        transactions.run(() -> of(holderId, slot).all().forEach(credentials::doom));
    }
}
