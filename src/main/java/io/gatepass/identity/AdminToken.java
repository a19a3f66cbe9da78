package io.gatepass.identity;

import io.gatepass.common.Hashes;
import io.gatepass.common.Secret;
import io.gatepass.store.DataFolder;
import io.gatepass.store.StoreSettings;
import org.springframework.stereotype.Component;

/** The token that the operator starts with: from the settings, or else made once and kept in the data folder. */
@Component
public final class AdminToken {
    static final Caller CALLER = new Caller("admin", null, Role.ADMIN);

    private final Secret token;
    private final String place;

    AdminToken(StoreSettings settings, DataFolder folder) {
        Secret configured = settings.adminToken();
        this.token = configured != null ? configured : folder.keep(DataFolder.ADMIN_TOKEN, Tokens::newToken);
        this.place = configured != null
                ? "GATEPASS_ADMIN_TOKEN"
                : folder.resolve(DataFolder.ADMIN_TOKEN).toString();
    }

    /** Where the operator finds it. */
    public String place() {
        return place;
    }

    boolean matches(String candidate) {
        return token.matches(candidate);
    }

    /** Changes with the token, and tells nothing about it without the secret. */
    String proof(Secret secret) {
        return Hashes.hex(secret.value() + " " + token.value());
    }
}
