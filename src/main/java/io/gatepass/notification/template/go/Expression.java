package io.gatepass.notification.template.go;

import java.util.Set;
import java.util.function.Function;

/**
 * A checked computation. It cannot fail when it is run.
 *
 * @param start its first token
 * @param types every type that its value may have
 */
record Expression(Token start, Set<Type> types, Function<Run, Object> code) {
    Expression(Token start, Type type, Function<Run, Object> code) {
        this(start, Set.of(type), code);
    }

    Object value(Run run) {
        return code.apply(run);
    }

    boolean is(Type type) {
        return types.equals(Set.of(type));
    }

    Expression printable() {
        if (types.contains(Type.FIELDS)) {
            throw start.mistake("this stands for all fields at once; name one field");
        }
        return this;
    }
}
