package io.gatepass.filter;

import static java.util.Objects.requireNonNullElse;

import com.google.re2j.PatternSyntaxException;
import io.gatepass.common.SyntaxError;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The vendor's filter expressions, and beyond them grouping, {@code !}, hyphens in names and unquoted arguments. */
final class FilterParser {
    private static final int MAX_DEPTH = 100;
    private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{M}\\p{N}_.:/-]+");

    /** Escapes are not decoded, but an escaped quote does not end a string. */
    private static final Pattern QUOTED = Pattern.compile("\"(?:[^\"\\\\]++|\\\\.)*+\"|`[^`]*`|'[^']*'");

    private final String text;
    private int at;
    private int depth;

    private FilterParser(String text) {
        this.text = text;
    }

    static Predicate<Map<String, String>> parse(String text) {
        var parser = new FilterParser(text);
        Predicate<Map<String, String>> filter = parser.anyOf();
        if (parser.skipSpace() < text.length()) {
            throw new SyntaxError(parser.at, "expected && or ||");
        }
        return filter;
    }

    private Predicate<Map<String, String>> anyOf() {
        List<Predicate<Map<String, String>>> parts = joined("||", this::allOf);
        return tags -> parts.stream().anyMatch(part -> part.test(tags));
    }

    private Predicate<Map<String, String>> allOf() {
        List<Predicate<Map<String, String>>> parts = joined("&&", this::term);
        return tags -> parts.stream().allMatch(part -> part.test(tags));
    }

    private <T> List<T> joined(String operator, Supplier<T> part) {
        List<T> parts = new ArrayList<>();
        do {
            parts.add(part.get());
        } while (take(operator));
        return parts;
    }

    private Predicate<Map<String, String>> term() {
        if (++depth > MAX_DEPTH) {
            throw new SyntaxError(at, "it is nested too deeply");
        }
        Predicate<Map<String, String>> term;
        if (take("!")) {
            term = term().negate();
        } else if (take("(")) {
            term = anyOf();
            expect(")");
        } else {
            term = condition();
        }
        depth--;
        return term;
    }

    private Predicate<Map<String, String>> condition() {
        int start = skipSpace();
        String path = requireNonNullElse(match(NAME), "");
        if (!path.matches("(tag|attr)\\..+")) {
            throw new SyntaxError(start, "expected a condition that starts with tag.");
        }
        String name = path.substring(path.indexOf('.') + 1);
        Predicate<Map<String, String>> condition = take("(") ? call(name, start + path.length()) : comparison(name);
        // The vendor's agent parses attr. but never has data for it.
        return path.startsWith("tag") ? condition : tags -> condition.test(Map.of());
    }

    private Predicate<Map<String, String>> comparison(String name) {
        boolean equal = operator();
        String value = value();
        return tags -> tags.containsKey(name) && value.equals(tags.get(name)) == equal;
    }

    private Predicate<Map<String, String>> call(String path, int end) {
        int dot = path.lastIndexOf('.');
        String function = path.substring(dot + 1).toLowerCase(Locale.ROOT);
        if (dot < 0 && function.equals("any")) {
            expect(")");
            boolean equal = operator();
            String value = value();
            return tags -> tags.containsValue(value) == equal;
        }
        Predicate<String> test = switch (dot > 0 ? function : "") {
            case "exists" -> value -> true;
            case "contains" -> {
                String part = value();
                yield value -> value.contains(part);
            }
            case "matchregex" -> regex();
            default ->
                throw new SyntaxError(
                        end - function.length(),
                        "expected tag.Any(), or a tag's name with Exists(), Contains() or MatchRegEx()");
        };
        expect(")");
        String name = path.substring(0, dot);
        boolean wanted = wantedResult();
        return tags -> (tags.containsKey(name) && test.test(tags.get(name))) == wanted;
    }

    /** RE2, as in the vendor's agent, so that no pattern can make a scan hang. */
    private Predicate<String> regex() {
        int start = skipSpace();
        try {
            var pattern = com.google.re2j.Pattern.compile(value());
            return value -> pattern.matcher(value).find();
        } catch (PatternSyntaxException e) {
            throw new SyntaxError(start, "this is not an RE2 pattern (" + e.getDescription() + ")");
        }
    }

    private boolean wantedResult() {
        if (!text.startsWith("==", skipSpace()) && !text.startsWith("!=", at)) {
            return true;
        }
        boolean equal = operator();
        int start = skipSpace();
        String value = value();
        if (!value.matches("(?i)true|false")) {
            throw new SyntaxError(start, "expected true or false");
        }
        return Boolean.parseBoolean(value) == equal;
    }

    private boolean operator() {
        if (take("==")) {
            return true;
        }
        if (take("!=")) {
            return false;
        }
        throw new SyntaxError(at, "expected == or !=");
    }

    private String value() {
        skipSpace();
        String quoted = match(QUOTED);
        String value = quoted != null ? quoted.substring(1, quoted.length() - 1) : match(NAME);
        if (value == null) {
            throw new SyntaxError(at, "expected a word, a number or a string with both its quotes");
        }
        return value;
    }

    private void expect(String symbol) {
        if (!take(symbol)) {
            throw new SyntaxError(at, "expected " + symbol);
        }
    }

    private boolean take(String symbol) {
        boolean there = text.startsWith(symbol, skipSpace());
        at += there ? symbol.length() : 0;
        return there;
    }

    private @Nullable String match(Pattern pattern) {
        Matcher matcher = pattern.matcher(text).region(at, text.length());
        if (!matcher.lookingAt()) {
            return null;
        }
        at = matcher.end();
        return matcher.group();
    }

    private int skipSpace() {
        while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
            at++;
        }
        return at;
    }
}
