package io.gatepass.gateway.axway;

import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Whether API Manager accepts a credential, and if not, why. */
enum Standing {
    ENABLED,
    /** Suspended through Gatepass, or disabled by anyone else. */
    DISABLED,
    /** Disabled only until its next access, because it would open the other APIs of its application. */
    IDLE;

    /** A credential has no label. Its CORS origins are the one free text that changes in the same write as its switch. */
    private static final String IDLE_MARK = "https://idle.gatepass.invalid";

    private static final String ORIGINS = "corsOrigins";

    static Standing of(JsonNode credential) {
        if (!Fields.isDisabled(credential)) {
            return ENABLED;
        }
        return credential.path(ORIGINS).valueStream().anyMatch(Standing::isMark) ? IDLE : DISABLED;
    }

    /** The whole credential, to be sent back. */
    JsonNode appliedTo(JsonNode credential) {
        ObjectNode changed = ((ObjectNode) credential).deepCopy().put("enabled", this == ENABLED);
        ArrayNode origins = changed.putArray(ORIGINS);
        credential.path(ORIGINS).valueStream().filter(origin -> !isMark(origin)).forEach(origins::add);
        if (this == IDLE) {
            origins.add(IDLE_MARK);
        }
        return changed.removeNulls();
    }

    private static boolean isMark(JsonNode origin) {
        return origin.asString("").equals(IDLE_MARK);
    }
}
