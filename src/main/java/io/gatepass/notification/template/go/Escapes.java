package io.gatepass.notification.template.go;

import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The ways to keep a value from changing the HTML around it. */
final class Escapes {
    private static final Pattern SCHEME = Pattern.compile("([^:/?#]*):");
    private static final Pattern HARMLESS_SCHEME = Pattern.compile("(?i)\\s*(https?|mailto|tel)");
    private static final Pattern NOT_FOR_CODE = Pattern.compile("[^\\p{L}\\p{N} .,_@#%/:?=+-]");

    private Escapes() {}

    /** The same as Go's function html. */
    static String html(String text) {
        return each(text, character -> switch (character) {
            case '&' -> "&amp;";
            case '<' -> "&lt;";
            case '>' -> "&gt;";
            case '"', '\'' -> entity(character);
            case 0 -> "\uFFFD";
            default -> Character.toString(character);
        });
    }

    static String unquoted(String text) {
        return each(
                html(text),
                character -> character <= ' ' || character == '`' ? entity(character) : Character.toString(character));
    }

    /** Where a tag's or an attribute's name stands. */
    static String name(String text) {
        return text.replaceAll("[^\\w-]", "_");
    }

    /** In styles and scripts, where entities give no protection. */
    static String code(String text) {
        return NOT_FOR_CODE.matcher(text).replaceAll("_");
    }

    /** The next part of an address. It can choose no scheme but a harmless one, and in a query it stays one parameter. */
    static String url(String before, String text) {
        var scheme = SCHEME.matcher(before + text);
        boolean harmful = scheme.lookingAt()
                && scheme.end() > before.length()
                && !HARMLESS_SCHEME.matcher(scheme.group(1)).matches();
        String reserved = "\"<>`" + (harmful ? ":" : "") + (before.contains("?") ? "&#+%" : "");
        return each(
                text,
                character -> character <= ' ' || reserved.indexOf(character) >= 0
                        ? "%%%02X".formatted(character)
                        : Character.toString(character));
    }

    static String each(String text, IntFunction<String> replacement) {
        return text.codePoints().mapToObj(replacement).collect(Collectors.joining());
    }

    private static String entity(int character) {
        return "&#" + character + ";";
    }
}
