package io.gatepass.notification.template.go;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.gatepass.common.Text;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A format of Go's printf. Arguments that do not fit it are shown as Go shows them.
 *
 * @param texts what stands before each verb, and after the last
 */
record Printf(List<String> texts, List<Verb> verbs) {
    private static final Pattern VERB = Pattern.compile("%([-0]*)([1-9]\\d{0,2})?(?:\\.(\\d{1,3}))?([svqdtxX])");

    /** The precision is negative when there is none. */
    record Verb(String flags, int width, int precision, char letter) {
        Str format(Object value) {
            Type type = Type.of(value);
            Str plain = value instanceof Str string ? cut(string) : Str.of(value);
            if (type == Type.INT && "vdxX".indexOf(letter) >= 0) {
                return padded(Str.of(number((Long) value)), precision < 0);
            }
            if (type == Type.STRING && letter == 'q') {
                return padded(Str.join(List.of(Str.of("\""), plain.derive(quoted(plain.text())), Str.of("\""))), true);
            }
            if (value instanceof Str string && (letter == 'x' || letter == 'X')) {
                byte[] bytes = string.text().getBytes(UTF_8);
                int length = precision < 0 ? bytes.length : Math.min(precision, bytes.length);
                return padded(Str.of(cased(HexFormat.of().formatHex(bytes, 0, length))), true);
            }
            boolean fits =
                    letter == 'v' || (letter == 's' && type == Type.STRING) || (letter == 't' && type == Type.BOOL);
            return fits
                    ? padded(plain, true)
                    : Str.join(
                            List.of(Str.of("%!" + letter + "(" + type.word() + "="), padded(plain, true), Str.of(")")));
        }

        private Str cut(Str string) {
            String text = string.text();
            return precision < 0 || precision >= length(text)
                    ? string
                    : string.derive(text.substring(0, text.offsetByCodePoints(0, precision)));
        }

        private String number(long value) {
            String sign = value < 0 ? "-" : "";
            String digits = value == 0 && precision == 0
                    ? ""
                    : cased(Long.toString(Math.abs(value), letter == 'x' || letter == 'X' ? 16 : 10));
            int least = precision < 0 && fillsWithZeros() ? width - sign.length() : precision;
            return sign + "0".repeat(Math.max(0, least - digits.length())) + digits;
        }

        private Str padded(Str string, boolean zerosAllowed) {
            String filler = zerosAllowed && fillsWithZeros() ? "0" : " ";
            Str padding = Str.of(filler.repeat(Math.max(0, width - length(string.text()))));
            return Str.join(flags.contains("-") ? List.of(string, padding) : List.of(padding, string));
        }

        private boolean fillsWithZeros() {
            return flags.contains("0") && !flags.contains("-");
        }

        private String cased(String digits) {
            return letter == 'X' ? digits.toUpperCase(Locale.ROOT) : digits;
        }
    }

    static Printf parse(Token format) {
        String source = format.text();
        List<String> texts = new ArrayList<>();
        List<Verb> verbs = new ArrayList<>();
        var text = new StringBuilder();
        int at = 0;
        while (at < source.length()) {
            if (source.charAt(at) != '%' || source.startsWith("%%", at)) {
                text.append(source.charAt(at));
                at += source.charAt(at) == '%' ? 2 : 1;
                continue;
            }
            Matcher verb = VERB.matcher(source).region(at, source.length());
            if (!verb.lookingAt()) {
                throw format.mistake(
                        "'" + Text.line(source.substring(at), 8)
                                + "' is not supported in a format; use %s, %v, %q, %d, %t, %x or %X, and %% for a percent sign");
            }
            texts.add(text.toString());
            text.setLength(0);
            verbs.add(new Verb(
                    verb.group(1),
                    Integer.parseInt(requireNonNullElse(verb.group(2), "0")),
                    Integer.parseInt(requireNonNullElse(verb.group(3), "-1")),
                    verb.group(4).charAt(0)));
            at = verb.end();
        }
        texts.add(text.toString());
        return new Printf(texts, verbs);
    }

    Str format(List<Object> values) {
        List<Str> parts = new ArrayList<>(List.of(Str.of(texts.get(0))));
        for (int i = 0; i < verbs.size(); i++) {
            Verb verb = verbs.get(i);
            parts.add(i < values.size() ? verb.format(values.get(i)) : Str.of("%!" + verb.letter + "(MISSING)"));
            parts.add(Str.of(texts.get(i + 1)));
        }
        for (int i = verbs.size(); i < values.size(); i++) {
            parts.add(Str.of((i == verbs.size() ? "%!(EXTRA " : ", ")
                    + Type.of(values.get(i)).word() + "="));
            parts.add(Str.of(values.get(i)));
            parts.add(Str.of(i == values.size() - 1 ? ")" : ""));
        }
        return Str.join(parts);
    }

    private static String quoted(String text) {
        return Escapes.each(text, character -> {
            int known = StringLiteral.ESCAPED_CHARACTERS.indexOf(character);
            if (known >= 0) {
                return "\\" + StringLiteral.ESCAPE_LETTERS.charAt(known);
            }
            String itself = Character.toString(character);
            if (itself.matches("[ \\p{L}\\p{M}\\p{N}\\p{P}\\p{S}]")) {
                return itself;
            }
            if (character < 0x80) {
                return "\\x%02x".formatted(character);
            }
            return Character.isBmpCodePoint(character)
                    ? "\\u%04x".formatted(character)
                    : "\\U%08x".formatted(character);
        });
    }

    private static int length(String text) {
        return text.codePointCount(0, text.length());
    }
}
