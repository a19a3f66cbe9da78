package io.gatepass.approval;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/** Who approves a request. */
public enum ApprovalMode {
    /** An admin. */
    MANUAL,
    /** Gatepass, unless the request has warnings. */
    AUTO,
    /** Whoever receives the approval webhook, or an admin. */
    WEBHOOK;

    @JsonValue
    public String word() {
        return name().toLowerCase(Locale.ROOT);
    }
}
