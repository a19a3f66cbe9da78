package io.gatepass.apidocs;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.gatepass.common.PageRequest;
import io.swagger.v3.oas.models.Operation;
import io.swagger.v3.oas.models.media.IntegerSchema;
import io.swagger.v3.oas.models.media.Schema;
import io.swagger.v3.oas.models.parameters.Parameter;
import io.swagger.v3.oas.models.responses.ApiResponse;
import io.swagger.v3.oas.models.security.SecurityRequirement;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.springdoc.core.customizers.OperationCustomizer;
import org.springframework.web.method.HandlerMethod;

/** Adds what a handler's signature does not show: its summary, its callers and its problems. */
final class Routes implements OperationCustomizer {
    @Override
    public Operation customize(Operation operation, HandlerMethod handler) {
        Described route = requireNonNull(handler.getMethodAnnotation(Described.class));
        operation.summary(route.value()).description(route.by().sentence).security(new ArrayList<>());
        List<Parameter> parameters = requireNonNullElse(operation.getParameters(), List.of());
        parameters.forEach(Routes::explainPaging);
        parameters.forEach(parameter -> withoutNull(parameter.getSchema()));
        List<Integer> problems =
                new ArrayList<>(Arrays.stream(route.refuses()).boxed().toList());
        if (route.by() != Callers.OUTSIDERS) {
            operation.addSecurityItem(new SecurityRequirement().addList("bearer"));
            problems.addAll(List.of(401, 503));
            parameters.forEach(parameter -> problems.add(parameter.getIn().equals("path") ? 404 : 400));
            if (operation.getRequestBody() != null) {
                problems.addAll(List.of(400, 413, 415));
            }
        }
        if (route.by() == Callers.ADMINS) {
            problems.add(403);
        }
        problems.forEach(status ->
                operation.getResponses().addApiResponse(status.toString(), new ApiResponse().$ref("Problem" + status)));
        return operation;
    }

    /** A parameter may be left out, but an address has no way to say null. */
    private static void withoutNull(Schema<?> schema) {
        if (schema.getTypes() != null) {
            schema.setTypes(schema.getTypes().stream()
                    .filter(type -> !type.equals("null"))
                    .collect(Collectors.toSet()));
        }
    }

    private static void explainPaging(Parameter parameter) {
        if (parameter.getName().equals("limit")) {
            parameter
                    .description("The most items on a page")
                    .schema(new IntegerSchema()
                            ._default(PageRequest.DEFAULT_LIMIT)
                            .minimum(BigDecimal.ONE)
                            .maximum(BigDecimal.valueOf(PageRequest.MAX_LIMIT)));
        } else if (parameter.getName().equals("cursor")) {
            parameter.description("The `next` of the page before");
        }
    }
}
