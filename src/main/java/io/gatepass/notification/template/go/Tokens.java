package io.gatepass.notification.template.go;

import io.gatepass.notification.template.go.Token.Kind;
import java.util.List;
import java.util.function.Supplier;

/** The tokens that are still to be parsed. The last one repeats for ever. */
final class Tokens {
    private static final int MAX_DEPTH = 100;

    private final List<Token> all;
    private int at;
    private int depth;

    Tokens(List<Token> all) {
        this.all = all;
    }

    Token peek(int ahead) {
        return all.get(Math.min(at + ahead, all.size() - 1));
    }

    Token next() {
        Token token = peek(0);
        at++;
        return token;
    }

    boolean at(Kind kind) {
        return peek(0).kind() == kind;
    }

    boolean skip(Kind kind) {
        boolean found = at(kind);
        if (found) {
            at++;
        }
        return found;
    }

    void expect(Kind kind, String written) {
        if (!skip(kind)) {
            throw peek(0).mistake(written + " is expected here");
        }
    }

    /** Parses one level further down, where the limit keeps parsing and rendering within the stack. */
    <T> T nested(Supplier<T> parser) {
        if (++depth > MAX_DEPTH) {
            throw peek(0).mistake("this is nested more than " + MAX_DEPTH + " deep; make it simpler");
        }
        T parsed = parser.get();
        depth--;
        return parsed;
    }
}
