package io.gatepass.gateway;

import org.jspecify.annotations.Nullable;

/** An API as its gateway names it. It stays the same when the API is renamed. */
public record ApiRef(String externalId, @Nullable String stage) {
    public static ApiRef of(String externalId) {
        return new ApiRef(externalId, null);
    }

    @Override
    public String toString() {
        return stage == null ? externalId : externalId + ":" + stage;
    }
}
