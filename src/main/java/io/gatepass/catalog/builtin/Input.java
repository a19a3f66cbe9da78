package io.gatepass.catalog.builtin;

import io.gatepass.common.Emails;
import io.gatepass.common.Json;
import io.gatepass.common.Refusal;
import io.gatepass.subscription.Lifecycle;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Checks the fields of a request, and names the one that is wrong. */
public final class Input {
    private static final int MAX_NAME = 1024;

    private Input() {}

    public static String required(String field, @Nullable String value) {
        String name = name(field, value);
        if (name == null) {
            throw Refusal.invalid(field, "is required.");
        }
        return name;
    }

    /** An id or name. A blank one counts as absent. */
    public static @Nullable String name(String field, @Nullable String value) {
        if (value == null || value.isBlank()) {
            return null;
        }
        if (value.length() > MAX_NAME || value.chars().anyMatch(Character::isISOControl)) {
            throw Refusal.invalid(field, "must be one line of at most " + MAX_NAME + " characters.");
        }
        return value.strip();
    }

    public static String email(@Nullable String value) {
        String address = required("email", value);
        if (!Emails.isValid(address)) {
            throw Refusal.invalid("email", "must be one address, such as dev@example.com.");
        }
        return address;
    }

    public static @Nullable String reason(@Nullable String value) {
        if (value != null && value.length() > Lifecycle.MAX_REASON) {
            throw Refusal.invalid("reason", "is longer than " + Lifecycle.MAX_REASON + " characters. Shorten it.");
        }
        return value == null || value.isBlank() ? null : value;
    }

    public static @Nullable Instant time(String field, @Nullable String value) {
        if (value == null) {
            return null;
        }
        try {
            OffsetDateTime time = OffsetDateTime.parse(value);
            if (time.getYear() >= 0 && time.getYear() <= 9999) {
                return time.toInstant().truncatedTo(ChronoUnit.MILLIS);
            }
            throw Refusal.invalid(field, "must have a year of four digits.");
        } catch (DateTimeParseException e) {
            throw Refusal.invalid(field, "must be a time with its zone, such as 2030-01-31T12:00:00Z.");
        }
    }

    /** The last second in UTC of a date. A blank one counts as absent. */
    public static @Nullable Instant endOfDay(String field, @Nullable String date) {
        if (date == null || date.isBlank()) {
            return null;
        }
        try {
            return time(field, date.strip() + "T23:59:59Z");
        } catch (Refusal e) {
            throw Refusal.invalid(field, "must be a date such as 2030-01-31.");
        }
    }

    /** One of an enum's names, in any case. */
    public static <E extends Enum<E>> @Nullable E choice(String field, @Nullable String value, Class<E> type) {
        if (value == null || value.isEmpty()) {
            return null;
        }
        List<E> choices = List.of(type.getEnumConstants());
        return choices.stream()
                .filter(choice -> choice.name().equalsIgnoreCase(value))
                .findFirst()
                .orElseThrow(() -> Refusal.invalid(
                        field,
                        "must be one of "
                                + Json.write(choices)
                                        .replaceAll("[\\[\\]\"]", "")
                                        .replace(",", ", ") + "."));
    }
}
