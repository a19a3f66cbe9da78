package io.gatepass.common;

import static java.util.Objects.requireNonNullElse;

import java.util.regex.Pattern;
import org.springframework.core.NestedExceptionUtils;

/** Makes other people's text safe to store and show. */
public final class Text {
    private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\u2028\\u2029]+");

    private Text() {}

    /** One line without control characters, cut to the given length. */
    public static String line(String text, int maxLength) {
        return cut(CONTROL.matcher(text).replaceAll(" ").strip(), maxLength);
    }

    /** Cuts to the given length, never inside a character, and drops NUL, which PostgreSQL cannot store. */
    public static String cut(String text, int maxLength) {
        String clean = text.replace("\0", "");
        if (clean.length() <= maxLength) {
            return clean;
        }
        int end = maxLength - 1;
        return clean.substring(0, Character.isLowSurrogate(clean.charAt(end)) ? end - 1 : end) + "…";
    }

    /** The innermost cause's message, or its kind when it has none. */
    public static String cause(Throwable error) {
        Throwable root = NestedExceptionUtils.getMostSpecificCause(error);
        return line(requireNonNullElse(root.getMessage(), root.getClass().getSimpleName()), 300);
    }
}
