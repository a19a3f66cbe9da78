package io.gatepass.common;

/** A mistake at one place in a text that a user wrote. */
public final class SyntaxError extends RuntimeException {
    private final int offset;

    /** The problem is a sentence without its capital and full stop. */
    public SyntaxError(int offset, String problem) {
        super(problem, null, false, false);
        this.offset = offset;
    }

    /** Continues a sentence that starts with the name of the variable that holds the text. */
    public String describe(String text) {
        String before = text.substring(0, Math.min(offset, text.length()));
        int lineStart = before.lastIndexOf('\n') + 1;
        int column = before.codePointCount(lineStart, before.length()) + 1;
        String position = text.contains("\n")
                ? "line " + (before.chars().filter(c -> c == '\n').count() + 1) + ", position " + column
                : "position " + column;
        String rest = Text.line(text.substring(before.length()), 24);
        return "has a mistake at " + position + " (" + (rest.isEmpty() ? "the end" : "'" + rest + "'") + "): "
                + getMessage() + ".";
    }
}
