package io.gatepass.subscription;

import java.util.List;
import java.util.stream.Collectors;

/**
 * What else a subscription would open.
 *
 * @param apiIds the APIs that it is about
 */
public record Warning(Code code, String message, List<String> apiIds) {
    /** The two ways in which a shared target widens access. */
    public enum Code {
        OPENS_OTHER_APIS,
        OPENS_TO_OTHER_KEYS
    }

    /** Whether whoever accepted these warnings has accepted this one too. */
    public boolean isCoveredBy(List<Warning> accepted) {
        return accepted.stream().anyMatch(other -> other.code == code && other.apiIds.containsAll(apiIds));
    }

    static String describe(List<Warning> warnings) {
        return warnings.stream()
                .map(warning -> warning.code + ": " + warning.message)
                .collect(Collectors.joining(" "));
    }
}
