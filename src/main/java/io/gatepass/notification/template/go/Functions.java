package io.gatepass.notification.template.go;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Go's built-in functions, as far as templates may call them. */
final class Functions {
    private static final List<String> NAMES =
            List.of("and", "or", "not", "eq", "ne", "len", "printf", "urlquery", "html");
    private static final int ANY = Integer.MAX_VALUE;

    private final Token name;
    private final List<Expression> arguments;

    private Functions(Token name, List<Expression> arguments) {
        this.name = name;
        this.arguments = arguments;
    }

    static void check(Token name) {
        if (!NAMES.contains(name.text())) {
            throw name.mistake("'" + name.text()
                    + "' is not supported; use if, else, with, end, a field with its dot, or one of the functions "
                    + String.join(", ", NAMES));
        }
    }

    static Expression call(Token name, List<Expression> arguments) {
        var call = new Functions(name, arguments);
        return switch (name.text()) {
            case "and" -> call.firstThatIs(false);
            case "or" -> call.firstThatIs(true);
            case "not" -> call.takes(1, 1).gives(Type.BOOL, values -> !Type.isTrue(values.get(0)));
            case "eq" -> call.takes(2, ANY).comparison(true);
            case "ne" -> call.takes(2, 2).comparison(false);
            case "len" ->
                call.takes(1, 1).startsWithString().gives(Type.INT, values ->
                        (long) text(values.get(0)).getBytes(UTF_8).length);
            case "printf" -> call.takes(1, ANY).startsWithString().printf();
            case "urlquery" -> call.prints(values -> Str.of(queryEscaped(joined(values)), Str.Origin.AUTHOR));
            case "html" -> call.prints(values -> Str.of(Escapes.html(joined(values)), Str.Origin.ESCAPED));
            default -> throw new IllegalArgumentException(name.text());
        };
    }

    private Expression firstThatIs(boolean wanted) {
        takes(1, ANY);
        Set<Type> types = arguments.stream()
                .flatMap(argument -> argument.types().stream())
                .collect(Collectors.toSet());
        return new Expression(name, types, run -> {
            List<Object> values = values(run);
            return values.stream()
                    .filter(value -> Type.isTrue(value) == wanted)
                    .findFirst()
                    .orElse(values.get(values.size() - 1));
        });
    }

    private Expression comparison(boolean equal) {
        Type type = arguments.get(0).types().iterator().next();
        if (!arguments.stream().allMatch(argument -> argument.printable().is(type))) {
            throw name.mistake(
                    name.text()
                            + " cannot compare values of different types; compare strings with strings, numbers with numbers, or true and false");
        }
        return gives(
                Type.BOOL,
                values -> equal == values.stream().skip(1).map(Functions::text).anyMatch(text(values.get(0))::equals));
    }

    private Expression printf() {
        Token format = arguments.get(0).start();
        if (format.kind() != Token.Kind.STRING) {
            throw format.mistake("printf needs its format as a string in quotes, such as \"%s\"");
        }
        Printf printf = Printf.parse(format);
        return prints(values -> printf.format(values.subList(1, values.size())));
    }

    private Functions takes(int min, int max) {
        if (arguments.size() < min || arguments.size() > max) {
            throw name.mistake(name.text() + " takes " + (max == ANY ? "at least " : "") + min
                    + (min == 1 ? " argument" : " arguments") + ", not " + arguments.size());
        }
        return this;
    }

    private Functions startsWithString() {
        if (!arguments.get(0).is(Type.STRING)) {
            throw arguments.get(0).start().mistake(name.text() + " needs a string here");
        }
        return this;
    }

    private Expression prints(Function<List<Object>, Object> function) {
        arguments.forEach(Expression::printable);
        return gives(Type.STRING, function);
    }

    private Expression gives(Type type, Function<List<Object>, Object> function) {
        return new Expression(name, type, run -> function.apply(values(run)));
    }

    private List<Object> values(Run run) {
        return arguments.stream().map(argument -> argument.value(run)).toList();
    }

    /** Go puts a space between two values when neither is a string. */
    private static String joined(List<Object> values) {
        var joined = new StringBuilder();
        for (int i = 0; i < values.size(); i++) {
            boolean apart = i > 0 && !(values.get(i - 1) instanceof Str) && !(values.get(i) instanceof Str);
            joined.append(apart ? " " : "").append(text(values.get(i)));
        }
        return joined.toString();
    }

    private static String queryEscaped(String text) {
        return URLEncoder.encode(text, UTF_8).replace("*", "%2A").replace("%7E", "~");
    }

    private static String text(Object value) {
        return Str.of(value).text();
    }
}
