package io.gatepass.settings;

import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The raw variables that Gatepass was started with.
 *
 * @param inFile the names that an env file mentions
 */
public record Variables(Map<String, String> values, Set<String> inFile) {
    public static Variables of(Map<String, String> environment) {
        return new Variables(Map.copyOf(environment), Set.of());
    }

    /** The trimmed value. A blank one counts as unset. */
    @Nullable
    String get(String name) {
        String value = values.get(name);
        return value == null || value.isBlank() ? null : value.strip();
    }

    @Override
    public String toString() {
        return values.size() + " variables";
    }
}
