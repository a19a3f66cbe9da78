package io.gatepass.notification.template.go;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** The variables in sight while parsing. The dot is one of them. */
final class Scope {
    static final String DOT = ".";

    private final List<Variable> variables = new ArrayList<>();

    /** Templates have no loops, so a variable can hold only what the text before its use has given it. */
    static final class Variable {
        private final String name;
        final Set<Type> types;

        private Variable(String name, Set<Type> types) {
            this.name = name;
            this.types = EnumSet.copyOf(types);
        }
    }

    Scope() {
        declare("$", Set.of(Type.FIELDS));
        declare(DOT, Set.of(Type.FIELDS));
    }

    Variable declare(String name, Set<Type> types) {
        var variable = new Variable(name, types);
        variables.add(0, variable);
        return variable;
    }

    Variable find(Token name) {
        return variables.stream()
                .filter(variable -> variable.name.equals(name.text()))
                .findFirst()
                .orElseThrow(() -> name.mistake("the variable " + name.text() + " is not declared here; write {{"
                        + name.text() + " := ...}} first"));
    }

    /** What the parser declares is out of sight afterwards. */
    <T> T inner(Supplier<T> parser) {
        int before = variables.size();
        T parsed = parser.get();
        variables.subList(0, variables.size() - before).clear();
        return parsed;
    }
}
