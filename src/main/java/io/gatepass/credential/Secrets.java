package io.gatepass.credential;

import io.gatepass.common.Secret;
import org.jspecify.annotations.Nullable;

/** What a consumer needs to use a credential. */
public record Secrets(
        int generation,
        @Nullable Secret key,
        @Nullable String clientId,
        @Nullable Secret clientSecret) {
    /** The text with these secrets masked, for replies of outside systems that may quote what they were sent. */
    public String maskIn(String text) {
        String masked = key == null ? text : text.replace(key.value(), Secret.MASK);
        return clientSecret == null ? masked : masked.replace(clientSecret.value(), Secret.MASK);
    }
}
