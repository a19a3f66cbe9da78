package io.gatepass.notification.template.go;

import static java.util.Objects.requireNonNull;

import io.gatepass.common.SyntaxError;
import io.gatepass.notification.template.go.Token.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Cuts a template into tokens. Comments and what trim marks remove are left out. */
final class Lexer {
    private static final String SPACE = " \t\r\n";
    private static final Pattern OPEN = Pattern.compile("\\{\\{(-[ \t\r\n])?");
    private static final Pattern CLOSE = Pattern.compile("([ \t\r\n]-)?}}");
    private static final List<Map.Entry<Kind, Pattern>> WORDS = List.of(
            Map.entry(Kind.NUMBER, Pattern.compile("[+-]?\\.?\\d[\\w.]*")),
            Map.entry(Kind.FIELD, Pattern.compile("\\.[\\p{L}\\d_]+")),
            Map.entry(Kind.DOT, Pattern.compile("\\.")),
            Map.entry(Kind.VARIABLE, Pattern.compile("\\$[\\p{L}\\d_]*")),
            Map.entry(Kind.WORD, Pattern.compile("[\\p{L}\\d_]+")),
            Map.entry(Kind.DECLARE, Pattern.compile(":=")),
            Map.entry(Kind.ASSIGN, Pattern.compile("=")),
            Map.entry(Kind.PIPE, Pattern.compile("\\|")),
            Map.entry(Kind.LEFT, Pattern.compile("\\(")),
            Map.entry(Kind.RIGHT, Pattern.compile("\\)")));

    private final String source;
    private final Map<String, String> tags;
    private final List<Token> tokens = new ArrayList<>();
    private int at;

    private Lexer(String source, Map<String, String> tags) {
        this.source = source;
        this.tags = tags;
    }

    static List<Token> tokens(String source, Map<String, String> tags) {
        return new Lexer(source, tags).all();
    }

    private List<Token> all() {
        int textStart = 0;
        while (at < source.length()) {
            String tag = tagHere();
            Matcher open = here(OPEN);
            if (tag != null) {
                text(textStart, false);
                tokens.add(new Token(Kind.TAG, requireNonNull(tags.get(tag)), at, false));
                at += tag.length();
                textStart = at;
            } else if (open != null) {
                text(textStart, open.group(1) != null);
                int start = at;
                at = open.end();
                Matcher close = source.startsWith("/*", at) ? comment(start) : action(start);
                at = close.end();
                while (close.group(1) != null && isSpace(at)) {
                    at++;
                }
                textStart = at;
            } else {
                at++;
            }
        }
        text(textStart, false);
        tokens.add(new Token(Kind.END_OF_TEXT, "", at, false));
        return tokens;
    }

    private @Nullable String tagHere() {
        return tags.keySet().stream()
                .filter(tag -> source.startsWith(tag, at))
                .findFirst()
                .orElse(null);
    }

    private void text(int start, boolean trimmed) {
        int end = at;
        while (trimmed && end > start && isSpace(end - 1)) {
            end--;
        }
        if (end > start) {
            tokens.add(new Token(Kind.TEXT, source.substring(start, end), start, false));
        }
    }

    private Matcher comment(int start) {
        int end = source.indexOf("*/", at + 2);
        at = end < 0 ? source.length() : end + 2;
        Matcher close = here(CLOSE);
        if (close == null) {
            throw new SyntaxError(start, "this comment is not closed; end it with */}}");
        }
        return close;
    }

    private Matcher action(int start) {
        tokens.add(new Token(Kind.OPEN, "{{", start, false));
        while (at < source.length()) {
            Matcher close = here(CLOSE);
            if (close != null) {
                tokens.add(new Token(Kind.CLOSE, "}}", close.end() - 2, false));
                return close;
            }
            if (isSpace(at)) {
                at++;
            } else {
                tokens.add(word());
            }
        }
        throw new SyntaxError(start, "this {{ is not closed; end it with }}");
    }

    private Token word() {
        int start = at;
        boolean spaced = isSpace(at - 1);
        if (source.charAt(at) == '"' || source.charAt(at) == '`') {
            StringLiteral literal = StringLiteral.read(source, at);
            at = literal.end();
            return new Token(Kind.STRING, literal.value(), start, spaced);
        }
        for (var word : WORDS) {
            Matcher found = here(word.getValue());
            if (found != null) {
                at = found.end();
                return new Token(word.getKey(), found.group(), start, spaced);
            }
        }
        throw new SyntaxError(
                at, "this character cannot stand between {{ and }}; close the action, or put text in double quotes");
    }

    private @Nullable Matcher here(Pattern pattern) {
        Matcher matcher = pattern.matcher(source).region(at, source.length());
        return matcher.lookingAt() ? matcher : null;
    }

    private boolean isSpace(int index) {
        return index < source.length() && SPACE.indexOf(source.charAt(index)) >= 0;
    }
}
