package io.gatepass.common;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/** A request that Gatepass will not carry out. The message is for the caller and says what to do instead. */
public final class Refusal extends RuntimeException {
    /** Why, in terms that each catalog can map to its own statuses. */
    public enum Kind {
        INVALID,
        FORBIDDEN,
        NOT_FOUND,
        CONFLICT,
        GONE,
        MISMATCH,
        TOO_LARGE
    }

    private final Kind kind;
    private final Map<String, String> details = new LinkedHashMap<>();

    public Refusal(Kind kind, String message) {
        super(message, null, false, false);
        this.kind = kind;
    }

    public static Refusal invalid(String field, String problem) {
        return new Refusal(Kind.INVALID, field + " " + problem).with("field", field);
    }

    public static Refusal notFound(String what, String id) {
        return new Refusal(Kind.NOT_FOUND, "There is no " + what + " with the id '" + Text.line(id, 80) + "'.");
    }

    public static Refusal conflict(String message) {
        return new Refusal(Kind.CONFLICT, message);
    }

    /** Adds a fact for programs to read. */
    public Refusal with(String name, String value) {
        details.put(name, value);
        return this;
    }

    public Kind kind() {
        return kind;
    }

    public Map<String, String> details() {
        return Collections.unmodifiableMap(details);
    }
}
