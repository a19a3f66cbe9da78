package io.gatepass.openapi;

import io.gatepass.common.Text;

/** A document that cannot be used. The message names the line, the cause and the remedy. */
public final class InvalidDefinition extends RuntimeException {
    private final int line;

    InvalidDefinition(int line, String problem) {
        super("line " + line + ": " + Text.line(problem, 500), null, false, false);
        this.line = line;
    }

    static InvalidDefinition tooDeep(int line) {
        return new InvalidDefinition(
                line, "it nests more than " + Node.MAX_DEPTH + " levels deep. Move the inner parts behind a $ref.");
    }

    static InvalidDefinition tooMany(int line) {
        return new InvalidDefinition(
                line,
                "it has more than " + Node.MAX_KEPT
                        + " paths, servers, security entries and anchored values. Split the API.");
    }

    /** Counted from 1. */
    public int line() {
        return line;
    }
}
