package io.gatepass.notification.template.go;

import java.util.HashSet;
import java.util.Set;
import org.springframework.web.util.HtmlUtils;

/** Collects HTML and follows it as a browser would, so that each value is escaped for the place where it stands. */
final class HtmlWriter {
    private static final Set<String> URL_ATTRIBUTES =
            Set.of("href", "src", "action", "formaction", "background", "poster", "cite", "xlink:href");
    private static final Set<String> CODE_ELEMENTS = Set.of("style", "script");

    private enum Place {
        TEXT,
        TAG_START,
        TAG_NAME,
        IN_TAG,
        ATTRIBUTE_NAME,
        BEFORE_VALUE,
        UNQUOTED,
        QUOTED,
        COMMENT,
        CODE
    }

    private final StringBuilder html = new StringBuilder();
    private final StringBuilder element = new StringBuilder();
    private final StringBuilder attribute = new StringBuilder();
    private final StringBuilder attributeValue = new StringBuilder();
    private final Set<String> inserted = new HashSet<>();
    private Place place = Place.TEXT;
    private char quote;
    private boolean valueWasEmpty;

    void write(Str string) {
        for (Str.Piece piece : string.pieces()) {
            String text = piece.text();
            markup(
                    switch (piece.origin()) {
                        case AUTHOR -> text;
                        case VALUE -> escaped(text);
                        case ESCAPED -> escaped(HtmlUtils.htmlUnescape(text));
                        case INSERT -> inserted.add(text) ? text : "";
                    });
        }
        valueWasEmpty = place == Place.BEFORE_VALUE;
    }

    void markup(String text) {
        for (int i = 0; i < text.length(); i++) {
            char character = text.charAt(i);
            if (valueWasEmpty && isSpace(character)) {
                html.append("\"\""); // or the next attribute would become the value
                place = Place.IN_TAG;
            }
            valueWasEmpty = false;
            html.append(character);
            place = after(character);
        }
    }

    String html() {
        return html.toString();
    }

    private String escaped(String value) {
        return switch (place) {
            case TEXT, COMMENT -> Escapes.html(value);
            case TAG_START ->
                value.isEmpty()
                        ? ""
                        : "&#" + value.codePointAt(0) + ";"
                                + Escapes.html(value.substring(value.offsetByCodePoints(0, 1)));
            case TAG_NAME, IN_TAG, ATTRIBUTE_NAME -> Escapes.name(value);
            case BEFORE_VALUE, UNQUOTED -> Escapes.unquoted(forAttribute(value));
            case QUOTED -> Escapes.html(forAttribute(value));
            case CODE -> Escapes.code(value);
        };
    }

    private String forAttribute(String value) {
        String name = attribute.toString();
        if (name.equals("style") || name.equals("srcdoc") || name.startsWith("on")) {
            return Escapes.code(value);
        }
        return URL_ATTRIBUTES.contains(name) ? Escapes.url(attributeValue.toString(), value) : value;
    }

    private Place after(char character) {
        return switch (place) {
            case TEXT -> inText(character);
            case TAG_START -> atTagStart(character);
            case TAG_NAME -> inTagName(character);
            case IN_TAG, ATTRIBUTE_NAME -> inTag(character);
            case BEFORE_VALUE -> beforeValue(character);
            case UNQUOTED -> inUnquoted(character);
            case QUOTED -> character == quote ? Place.IN_TAG : inValue(character, Place.QUOTED);
            case COMMENT -> inComment();
            case CODE -> endsWith("</" + element) ? startTag('/') : Place.CODE;
        };
    }

    private static Place inText(char character) {
        return character == '<' ? Place.TAG_START : Place.TEXT;
    }

    private Place atTagStart(char character) {
        boolean startsTag = character == '/' || character == '!' || (character < 0x80 && Character.isLetter(character));
        return startsTag ? startTag(character) : inText(character);
    }

    private Place startTag(char first) {
        element.setLength(0);
        element.append(Character.toLowerCase(first));
        return Place.TAG_NAME;
    }

    private Place inTagName(char character) {
        if (character == '>' || character == '/' || isSpace(character)) {
            return inTag(character);
        }
        element.append(Character.toLowerCase(character));
        return "!--".contentEquals(element) ? Place.COMMENT : Place.TAG_NAME;
    }

    /** Outlook reads what a conditional comment holds as HTML. */
    private Place inComment() {
        if (endsWith("<!--[if")) {
            return Place.IN_TAG;
        }
        return endsWith("-->") ? Place.TEXT : Place.COMMENT;
    }

    private Place inTag(char character) {
        if (character == '>') {
            return afterTag();
        }
        if (character == '=') {
            attributeValue.setLength(0);
            return Place.BEFORE_VALUE;
        }
        if (character == '/' || isSpace(character)) {
            return Place.IN_TAG;
        }
        if (place != Place.ATTRIBUTE_NAME) {
            attribute.setLength(0);
        }
        attribute.append(Character.toLowerCase(character));
        return Place.ATTRIBUTE_NAME;
    }

    private Place beforeValue(char character) {
        if (character == '"' || character == '\'') {
            quote = character;
            return Place.QUOTED;
        }
        return isSpace(character) ? Place.BEFORE_VALUE : inUnquoted(character);
    }

    private Place inUnquoted(char character) {
        return character == '>' || isSpace(character) ? inTag(character) : inValue(character, Place.UNQUOTED);
    }

    private Place inValue(char character, Place kind) {
        attributeValue.append(character);
        return kind;
    }

    private Place afterTag() {
        return CODE_ELEMENTS.contains(element.toString()) ? Place.CODE : Place.TEXT;
    }

    private boolean endsWith(String end) {
        return html.substring(Math.max(0, html.length() - end.length())).equalsIgnoreCase(end);
    }

    private static boolean isSpace(char character) {
        return " \t\n\f\r".indexOf(character) >= 0;
    }
}
