package io.gatepass.notification.template.go;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;

/** The state of one rendering. */
final class Run {
    final HtmlWriter out = new HtmlWriter();
    private final Map<String, ?> fields;
    private final Map<Scope.Variable, Object> variables = new HashMap<>();

    Run(Map<String, ?> fields) {
        this.fields = fields;
    }

    Object field(String name) {
        Object value = requireNonNull(fields.get(name), name);
        if (value instanceof GoTemplate.Insert insert) {
            return Str.of(insert.html(), Str.Origin.INSERT);
        }
        return value instanceof String text ? Str.of(text, Str.Origin.VALUE) : value;
    }

    /** The only variables that are never set are $ and the outermost dot. */
    Object get(Scope.Variable variable) {
        return variables.getOrDefault(variable, fields);
    }

    void set(Scope.Variable variable, Object value) {
        variables.put(variable, value);
    }
}
