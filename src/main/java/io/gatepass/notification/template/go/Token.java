package io.gatepass.notification.template.go;

import io.gatepass.common.SyntaxError;

/**
 * A word of a template.
 *
 * @param text for a string, its value
 * @param spaced whether white space comes before it
 */
record Token(Kind kind, String text, int offset, boolean spaced) {
    enum Kind {
        TEXT,
        /** A fixed text that stands for the field in {@link Token#text}. */
        TAG,
        OPEN,
        CLOSE,
        WORD,
        FIELD,
        VARIABLE,
        DOT,
        STRING,
        NUMBER,
        DECLARE,
        ASSIGN,
        PIPE,
        LEFT,
        RIGHT,
        END_OF_TEXT
    }

    boolean isWord(String word) {
        return kind == Kind.WORD && text.equals(word);
    }

    SyntaxError mistake(String problem) {
        return new SyntaxError(offset, problem);
    }
}
