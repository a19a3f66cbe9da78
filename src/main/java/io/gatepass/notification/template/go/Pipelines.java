package io.gatepass.notification.template.go;

import io.gatepass.notification.template.go.Token.Kind;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Parses what stands between the braces, and checks its names and types. */
final class Pipelines {
    private static final Pattern WHOLE_NUMBER = Pattern.compile("[+-]?(0|[1-9]\\d{0,17})");

    private final Tokens tokens;
    private final Scope scope;
    private final Map<String, Type> fields;

    Pipelines(Tokens tokens, Scope scope, Map<String, Type> fields) {
        this.tokens = tokens;
        this.scope = scope;
        this.fields = fields;
    }

    boolean atAssignment() {
        Kind second = tokens.peek(1).kind();
        return tokens.at(Kind.VARIABLE) && (second == Kind.DECLARE || second == Kind.ASSIGN);
    }

    /** The rest of an action, with its closing braces. */
    Expression action() {
        Expression value = atAssignment() ? assignment() : pipeline();
        tokens.expect(Kind.CLOSE, "}}");
        return value;
    }

    /** The token is a field's name with its dot, or a tag. */
    Expression field(Token token) {
        String name = token.kind() == Kind.TAG ? token.text() : token.text().substring(1);
        Type type = fields.get(name);
        if (type == null) {
            throw token.mistake("there is no field ." + name + " here; use "
                    + fields.keySet().stream()
                            .filter(name::equalsIgnoreCase)
                            .max(Comparator.naturalOrder())
                            .map(similar -> "." + similar)
                            .orElse("one of ." + String.join(", .", new TreeSet<>(fields.keySet()))));
        }
        return new Expression(token, type, run -> run.field(name));
    }

    private Expression assignment() {
        Token name = tokens.next();
        boolean declares = tokens.next().kind() == Kind.DECLARE;
        Expression value = pipeline();
        Scope.Variable variable = declares ? scope.declare(name.text(), value.types()) : scope.find(name);
        variable.types.addAll(value.types());
        return new Expression(name, value.types(), run -> {
            run.set(variable, value.value(run));
            return run.get(variable);
        });
    }

    private Expression pipeline() {
        return piped(command(null));
    }

    private Expression piped(Expression value) {
        return tokens.skip(Kind.PIPE) ? tokens.nested(() -> piped(command(value))) : value;
    }

    private Expression command(@Nullable Expression piped) {
        Token first = tokens.peek(0);
        if (first.kind() != Kind.WORD || isBoolean(first)) {
            Expression value = operand();
            if (piped != null || !atEndOfCommand()) {
                throw first.mistake("this is not a function, so it takes no argument; give each value its own {{ }}");
            }
            return value;
        }
        Functions.check(tokens.next());
        List<Expression> arguments = new ArrayList<>();
        while (!atEndOfCommand()) {
            if (!tokens.peek(0).spaced()) {
                throw tokens.peek(0).mistake("a space is expected before this argument");
            }
            arguments.add(operand());
        }
        if (piped != null) {
            arguments.add(piped);
        }
        return Functions.call(first, arguments);
    }

    private boolean atEndOfCommand() {
        return tokens.at(Kind.CLOSE) || tokens.at(Kind.PIPE) || tokens.at(Kind.RIGHT);
    }

    private Expression operand() {
        Expression value = term(tokens.next());
        while (tokens.at(Kind.FIELD) && !tokens.peek(0).spaced()) {
            value = fieldOf(value, tokens.next());
        }
        return value;
    }

    private Expression term(Token token) {
        return switch (token.kind()) {
            case STRING -> constant(token, Str.of(token.text(), Str.Origin.AUTHOR));
            case NUMBER -> number(token);
            case DOT, VARIABLE -> variable(token);
            case FIELD -> fieldOf(variable(new Token(Kind.DOT, Scope.DOT, token.offset(), false)), token);
            case LEFT -> parenthesized();
            case WORD -> word(token);
            default -> throw token.mistake("a field, a variable, a string or a function is expected here");
        };
    }

    private Expression parenthesized() {
        Expression inner = tokens.nested(this::pipeline);
        tokens.expect(Kind.RIGHT, "a closing parenthesis");
        return inner;
    }

    private Expression variable(Token name) {
        Scope.Variable variable = scope.find(name);
        return new Expression(name, Set.copyOf(variable.types), run -> run.get(variable));
    }

    private Expression fieldOf(Expression owner, Token name) {
        if (!owner.is(Type.FIELDS)) {
            throw name.mistake("a single value has no fields; write $" + name.text() + ", as is needed inside with");
        }
        return field(name);
    }

    private static Expression word(Token token) {
        if (isBoolean(token)) {
            return constant(token, token.isWord("true"));
        }
        Functions.check(token);
        throw token.mistake("this function is an argument; put it in parentheses with its own arguments");
    }

    private static Expression number(Token token) {
        if (!WHOLE_NUMBER.matcher(token.text()).matches()) {
            throw token.mistake("this form of number is not supported; write a whole number such as 12");
        }
        return constant(token, Long.valueOf(token.text()));
    }

    private static Expression constant(Token token, Object value) {
        return new Expression(token, Type.of(value), run -> value);
    }

    private static boolean isBoolean(Token token) {
        return token.isWord("true") || token.isWord("false");
    }
}
