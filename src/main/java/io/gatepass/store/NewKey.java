package io.gatepass.store;

import io.gatepass.common.Secret;
import io.gatepass.settings.Settings;
import org.jspecify.annotations.Nullable;

/**
 * The setting that only replace-key reads.
 *
 * @param value null when Gatepass is to make the key
 */
public record NewKey(@Nullable Secret value) {
    static final String NAME = "GATEPASS_NEW_SECRET_KEY";

    static NewKey from(Settings in) {
        return new NewKey(in.secret(NAME));
    }
}
