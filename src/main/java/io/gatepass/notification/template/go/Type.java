package io.gatepass.notification.template.go;

import java.util.Locale;

/** What a template can compute with. */
public enum Type {
    STRING,
    BOOL,
    INT,
    /** The set of all fields, which is $ and, outside of with, the dot. */
    FIELDS;

    static Type of(Object value) {
        if (value instanceof Str) {
            return STRING;
        }
        if (value instanceof Boolean) {
            return BOOL;
        }
        return value instanceof Long ? INT : FIELDS;
    }

    static boolean isTrue(Object value) {
        return switch (of(value)) {
            case STRING -> !((Str) value).text().isEmpty();
            case BOOL -> (Boolean) value;
            case INT -> (Long) value != 0;
            case FIELDS -> true;
        };
    }

    String word() {
        return name().toLowerCase(Locale.ROOT);
    }
}
