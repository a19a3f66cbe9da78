package io.gatepass.apidocs;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.swagger.v3.core.converter.AnnotatedType;
import io.swagger.v3.core.converter.ModelConverter;
import io.swagger.v3.core.converter.ModelConverterContext;
import io.swagger.v3.core.jackson.ModelResolver;
import io.swagger.v3.core.jackson.TypeNameResolver;
import io.swagger.v3.core.util.Json31;
import io.swagger.v3.oas.annotations.media.Schema.RequiredMode;
import io.swagger.v3.oas.models.Components;
import io.swagger.v3.oas.models.media.JsonSchema;
import io.swagger.v3.oas.models.media.Schema;
import java.lang.reflect.RecordComponent;
import java.util.Iterator;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.RestController;

/** Describes records as they are read and written: which fields are always there, and which may be null. */
final class Records extends ModelResolver {
    Records() {
        super(Json31.mapper().copy(), new Names());
        openapi31(true);
    }

    @Override
    public @Nullable Schema<?> resolve(
            AnnotatedType type, ModelConverterContext context, Iterator<ModelConverter> chain) {
        Schema<?> resolved = super.resolve(type, context, chain);
        Class<?> record = objectMapper().constructType(type.getType()).getRawClass();
        if (resolved != null && record.isRecord()) {
            Schema<?> model = resolved.get$ref() == null
                    ? resolved
                    : context.getDefinedModels().get(resolved.get$ref().replace(Components.COMPONENTS_SCHEMAS_REF, ""));
            if (model != null && model.getProperties() != null) {
                complete(model, record);
            }
        }
        return resolved;
    }

    private static void complete(Schema<?> model, Class<?> record) {
        boolean incoming = record.isAnnotationPresent(Incoming.class);
        if (incoming && !record.isAnnotationPresent(JsonIgnoreProperties.class)) {
            model.setAdditionalProperties(false);
        }
        for (RecordComponent field : record.getRecordComponents()) {
            if (field.getAccessor().isAnnotationPresent(JsonUnwrapped.class)) {
                complete(model, field.getType());
                continue;
            }
            if (!incoming
                    && (model.getRequired() == null || !model.getRequired().contains(field.getName()))) {
                model.addRequiredItem(field.getName());
            }
            if (mayBeNull(field)) {
                model.getProperties().computeIfPresent(field.getName(), (name, schema) -> orNull(schema));
            }
        }
    }

    /** A field that a request must have is nullable in Java only so that its absence gets a clear error. */
    private static boolean mayBeNull(RecordComponent field) {
        var stated = field.getAccessor().getAnnotation(io.swagger.v3.oas.annotations.media.Schema.class);
        return field.getAnnotatedType().isAnnotationPresent(Nullable.class)
                && (stated == null || stated.requiredMode() != RequiredMode.REQUIRED);
    }

    private static Schema<?> orNull(Schema<?> schema) {
        if (schema.get$ref() != null || schema.getEnum() != null) {
            return new JsonSchema().addOneOfItem(schema).addOneOfItem(new JsonSchema().types(Set.of("null")));
        }
        if (schema.getOneOf() == null) {
            schema.addType("null");
        }
        return schema;
    }

    /** Hold.Item is HoldItem, Tokens.Token is Token, and a controller's ApiView is Api. */
    private static final class Names extends TypeNameResolver {
        @Override
        protected String getNameOfClass(Class<?> type) {
            String name = type.getSimpleName().replaceFirst("View$", "");
            Class<?> outer = type.getEnclosingClass();
            return outer == null
                            || outer.isAnnotationPresent(RestController.class)
                            || outer.getSimpleName().startsWith(name)
                    ? name
                    : outer.getSimpleName() + name;
        }
    }
}
