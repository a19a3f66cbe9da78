package io.gatepass.apidocs;

import static java.util.Objects.requireNonNullElse;

import io.swagger.v3.core.util.Yaml31;
import io.swagger.v3.oas.models.Components;
import io.swagger.v3.oas.models.OpenAPI;
import io.swagger.v3.oas.models.Operation;
import io.swagger.v3.oas.models.PathItem;
import io.swagger.v3.oas.models.responses.ApiResponse;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.springdoc.core.customizers.OpenApiCustomizer;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;

/**
 * Adds what no controller shows, from the partial OpenAPI files in api-docs/, of which each adapter may have one. An
 * operation with an operationId stands by itself. One without completes a controller's, and is left out while that is off.
 */
final class HandWritten implements OpenApiCustomizer {
    @Override
    public void customise(OpenAPI description) {
        try {
            for (Resource file : new PathMatchingResourcePatternResolver().getResources("classpath*:api-docs/*.yaml")) {
                try (InputStream text = file.getInputStream()) {
                    add(Yaml31.mapper().readValue(text, OpenAPI.class), description);
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        description
                .getPaths()
                .forEach((path, item) -> item.readOperations()
                        .forEach(operation -> operation.setTags(
                                List.of(path.replace("/api/v1/", "/").split("/", -1)[1]))));
    }

    private static void add(OpenAPI part, OpenAPI whole) {
        Optional.ofNullable(part.getInfo()).ifPresent(whole::setInfo);
        each(part.getWebhooks(), whole::addWebhooks);
        each(
                part.getPaths(),
                (path, item) -> item.readOperationsMap().forEach((method, written) -> {
                    PathItem known = whole.getPaths().getOrDefault(path, new PathItem());
                    if (written.getOperationId() != null) {
                        known.operation(method, written);
                        whole.path(path, known);
                    } else {
                        Optional.ofNullable(known.readOperationsMap().get(method))
                                .ifPresent(derived -> complete(derived, written));
                    }
                }));
        Components components = requireNonNullElse(part.getComponents(), new Components());
        each(components.getSchemas(), whole.getComponents()::addSchemas);
        each(components.getResponses(), whole.getComponents()::addResponses);
        each(components.getSecuritySchemes(), whole.getComponents()::addSecuritySchemes);
    }

    private static void complete(Operation derived, Operation written) {
        Optional.ofNullable(written.getDescription()).ifPresent(derived::setDescription);
        Optional.ofNullable(written.getSecurity()).ifPresent(derived::setSecurity);
        Optional.ofNullable(written.getRequestBody()).ifPresent(derived::setRequestBody);
        each(written.getResponses(), (status, response) -> {
            ApiResponse replaced = derived.getResponses().put(status, response);
            if (replaced != null && response.getContent() == null) {
                response.setContent(replaced.getContent());
            }
        });
    }

    private static <T> void each(@Nullable Map<String, T> entries, BiConsumer<String, T> action) {
        if (entries != null) {
            entries.forEach(action);
        }
    }
}
