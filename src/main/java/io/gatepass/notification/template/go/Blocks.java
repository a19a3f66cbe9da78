package io.gatepass.notification.template.go;

import io.gatepass.notification.template.go.Token.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Parses text, actions, if and with into the steps that render them. */
final class Blocks {
    private final Tokens tokens;
    private final Scope scope = new Scope();
    private final Pipelines pipelines;

    Blocks(Tokens tokens, Map<String, Type> fields) {
        this.tokens = tokens;
        this.pipelines = new Pipelines(tokens, scope, fields);
    }

    Consumer<Run> template() {
        Consumer<Run> all = sequence();
        if (!tokens.at(Kind.END_OF_TEXT)) {
            throw tokens.peek(0)
                    .mistake("no if or with is open here; remove this {{"
                            + tokens.peek(1).text() + "}}");
        }
        return all;
    }

    private Consumer<Run> sequence() {
        List<Consumer<Run>> steps = new ArrayList<>();
        while (!tokens.at(Kind.END_OF_TEXT) && !atKeyword("else") && !atKeyword("end")) {
            steps.add(step());
        }
        return run -> steps.forEach(step -> step.accept(run));
    }

    private Consumer<Run> step() {
        Token token = tokens.next();
        if (token.kind() == Kind.TEXT) {
            return run -> run.out.markup(token.text());
        }
        if (token.kind() == Kind.TAG) {
            return print(pipelines.field(token));
        }
        if (tokens.peek(0).isWord("if") || tokens.peek(0).isWord("with")) {
            return choice(token);
        }
        if (pipelines.atAssignment()) {
            return pipelines.action()::value;
        }
        return print(pipelines.action());
    }

    private Consumer<Run> choice(Token open) {
        return tokens.nested(() -> scope.inner(() -> {
            boolean with = tokens.next().isWord("with");
            Expression condition = pipelines.action();
            BiConsumer<Run, Object> then = scope.inner(() -> with ? withDot(condition) : withSameDot());
            Consumer<Run> otherwise = otherwise(open, with);
            return run -> {
                Object value = condition.value(run);
                if (Type.isTrue(value)) {
                    then.accept(run, value);
                } else {
                    otherwise.accept(run);
                }
            };
        }));
    }

    private BiConsumer<Run, Object> withDot(Expression condition) {
        Scope.Variable dot = scope.declare(Scope.DOT, condition.types());
        Consumer<Run> body = sequence();
        return (run, value) -> {
            run.set(dot, value);
            body.accept(run);
        };
    }

    private BiConsumer<Run, Object> withSameDot() {
        Consumer<Run> body = sequence();
        return (run, value) -> body.accept(run);
    }

    /** Everything from the else, if there is one, to the end of the block. */
    private Consumer<Run> otherwise(Token open, boolean with) {
        Consumer<Run> steps = run -> {};
        if (skipKeyword("else")) {
            if (!with && tokens.peek(0).isWord("if")) {
                return choice(open);
            }
            tokens.expect(Kind.CLOSE, "}}");
            steps = sequence();
        }
        if (atKeyword("else")) {
            throw tokens.peek(0).mistake("this block already had its else; remove one");
        }
        if (!skipKeyword("end")) {
            throw open.mistake("this block is not closed; add {{end}}");
        }
        tokens.expect(Kind.CLOSE, "}}");
        return steps;
    }

    private boolean atKeyword(String keyword) {
        return tokens.at(Kind.OPEN) && tokens.peek(1).isWord(keyword);
    }

    private boolean skipKeyword(String keyword) {
        return atKeyword(keyword) && tokens.skip(Kind.OPEN) && tokens.skip(Kind.WORD);
    }

    private static Consumer<Run> print(Expression expression) {
        Expression printable = expression.printable();
        return run -> run.out.write(Str.of(printable.value(run)));
    }
}
