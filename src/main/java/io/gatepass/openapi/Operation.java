package io.gatepass.openapi;

import static java.util.Objects.requireNonNullElse;

import io.gatepass.common.Text;
import io.gatepass.gateway.Definition;
import java.util.List;
import java.util.Locale;

/** One thing that an API offers, as its definition lists it. */
public record Operation(String method, String path, String summary, boolean deprecated) {
    private static final int MAX_SUMMARY = 300;

    /** In the document's order. Empty for a definition that is not OpenAPI or cannot be read. */
    public static List<Operation> of(Definition definition) {
        if (definition.kind() != Definition.Kind.OAS2 && definition.kind() != Definition.Kind.OAS3) {
            return List.of();
        }
        try {
            return OpenApi.tree(definition.text()).get("paths").fields().entrySet().stream()
                    .flatMap(path -> path.getValue().fields().entrySet().stream()
                            .filter(field -> Part.isMethod(field.getKey()))
                            .map(field -> of(field.getKey(), path.getKey(), field.getValue())))
                    .toList();
        } catch (InvalidDefinition e) {
            return List.of();
        }
    }

    private static Operation of(String method, String path, Node operation) {
        String summary = requireNonNullElse(
                operation.get("summary").wordOrNull(),
                operation.get("description").word());
        return new Operation(
                method.toUpperCase(Locale.ROOT),
                path,
                Text.line(summary, MAX_SUMMARY),
                operation.get("deprecated").word().equals("true"));
    }
}
