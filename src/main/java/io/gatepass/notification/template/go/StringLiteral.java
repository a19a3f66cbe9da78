package io.gatepass.notification.template.go;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatepass.common.SyntaxError;
import java.io.ByteArrayOutputStream;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A string in Go's double quotes or back quotes.
 *
 * @param end the offset after the closing quote
 */
record StringLiteral(String value, int end) {
    private static final Pattern ESCAPE = Pattern.compile(
            "\\\\([abfnrtv\\\\\"]|[0-3][0-7]{2}|x\\p{XDigit}{2}|u\\p{XDigit}{4}|U00(?:0\\p{XDigit}|10)\\p{XDigit}{4})");
    static final String ESCAPE_LETTERS = "abfnrtv\\\"";
    static final String ESCAPED_CHARACTERS = "\007\b\f\n\r\t\013\\\"";

    static StringLiteral read(String source, int start) {
        return source.charAt(start) == '`' ? raw(source, start) : quoted(source, start);
    }

    private static StringLiteral raw(String source, int start) {
        int end = source.indexOf('`', start + 1);
        if (end < 0) {
            throw new SyntaxError(start, "this string is not closed; end it with `");
        }
        return new StringLiteral(source.substring(start + 1, end).replace("\r", ""), end + 1);
    }

    /** Collects bytes, because several escapes may together spell one character. */
    private static StringLiteral quoted(String source, int start) {
        var bytes = new ByteArrayOutputStream();
        int at = start + 1;
        while (at < source.length() && source.charAt(at) != '\n') {
            int character = source.codePointAt(at);
            if (character == '"') {
                return new StringLiteral(bytes.toString(UTF_8), at + 1);
            }
            if (character == '\\') {
                Matcher escape = ESCAPE.matcher(source).region(at, source.length());
                if (!escape.lookingAt()) {
                    throw new SyntaxError(at, "this is not one of Go's escapes; write \\\\ for a backslash");
                }
                bytes.writeBytes(unescaped(escape.group(1)));
                at = escape.end();
            } else {
                bytes.writeBytes(Character.toString(character).getBytes(UTF_8));
                at += Character.charCount(character);
            }
        }
        throw new SyntaxError(start, "this string is not closed; end it with \" on the same line");
    }

    private static byte[] unescaped(String escape) {
        return switch (escape.charAt(0)) {
            case 'u', 'U' ->
                Character.toString(Integer.parseInt(escape.substring(1), 16)).getBytes(UTF_8);
            case 'x' -> new byte[] {(byte) Integer.parseInt(escape.substring(1), 16)};
            case '0', '1', '2', '3' -> new byte[] {(byte) Integer.parseInt(escape, 8)};
            default -> new byte[] {(byte) ESCAPED_CHARACTERS.charAt(ESCAPE_LETTERS.indexOf(escape))};
        };
    }
}
