package io.gatepass.gateway.aws;

import io.gatepass.gateway.Installation;
import java.util.Map;

/** The tag that marks a key or usage plan as made by one installation. */
record Ownership(Installation installation) {
    static final String TAG = "gatepass-installation";

    Map<String, String> tags() {
        return Map.of(TAG, installation.id());
    }

    boolean marks(Map<String, String> tags) {
        return installation.id().equals(tags.get(TAG));
    }
}
