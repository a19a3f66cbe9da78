package io.gatepass.identity;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/** What a caller may do. */
public enum Role {
    /** Reads APIs and looks after their own subscriptions. */
    CONSUMER,
    /** An API provider or operator, who may do everything for anyone. */
    ADMIN;

    @JsonValue
    public String word() {
        return name().toLowerCase(Locale.ROOT);
    }
}
