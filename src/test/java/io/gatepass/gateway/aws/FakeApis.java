package io.gatepass.gateway.aws;

import io.gatepass.common.Json;
import io.gatepass.gateway.ApiRef;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import tools.jackson.databind.node.ObjectNode;

/** The fake's REST APIs and stages. */
final class FakeApis {
    static final String BACKEND = "https://backend.internal.example";

    /** Each stage is deployed with one method, GET /items. */
    record Deployed(String id, boolean needsKey, String authorizationType) {}

    final Map<String, String> names = new LinkedHashMap<>();
    final Map<ApiRef, Deployed> stages = new LinkedHashMap<>();

    Deployed stage(ApiRef api) {
        return FakeError.orNotFound(stages.get(api), "stage");
    }

    Object answer(FakeRequest request, int pageSize) {
        if (request.route().equals("GET /restapis")) {
            return request.page(
                    names.entrySet().stream()
                            .map(api -> Map.of("id", api.getKey(), "name", api.getValue(), "apiKeySource", "HEADER"))
                            .toList(),
                    pageSize);
        }
        String id = request.id(0);
        FakeError.orNotFound(names.get(id), "API");
        return switch (request.route()) {
            case "GET /restapis/*/stages" ->
                Map.of(
                        "item",
                        stages.keySet().stream()
                                .filter(api -> api.externalId().equals(id))
                                .map(this::describe)
                                .toList());
            case "GET /restapis/*/stages/*" -> describe(new ApiRef(id, request.id(1)));
            case "GET /restapis/*/stages/*/exports/*" -> export(new ApiRef(id, request.id(1)));
            case "GET /restapis/*/deployments/*" -> summary(request.id(1));
            default -> throw FakeError.badRequest("The fake lacks " + request.route());
        };
    }

    private Object describe(ApiRef api) {
        return Map.of(
                "stageName", api.stage(), "deploymentId", stage(api).id(), "variables", Map.of("backend", BACKEND));
    }

    private Object summary(String deploymentId) {
        Deployed deployed = stages.values().stream()
                .filter(deployment -> deployment.id().equals(deploymentId))
                .findFirst()
                .orElseThrow(() -> FakeError.notFound("deployment"));
        var method = Map.of("apiKeyRequired", deployed.needsKey(), "authorizationType", deployed.authorizationType());
        return Map.of("id", deploymentId, "apiSummary", Map.of("/items", Map.of("GET", method)));
    }

    /** It names the backend unasked, which is the worst that AWS could do. */
    private Object export(ApiRef api) {
        Deployed deployed = stage(api);
        ObjectNode document = Json.MAPPER.createObjectNode().put("openapi", "3.0.1");
        document.putObject("info").put("title", names.get(api.externalId())).put("version", deployed.id());
        document.putArray("servers")
                .addObject()
                .put(
                        "url",
                        "https://" + api.externalId() + ".execute-api." + AwsAccount.REGION
                                + ".amazonaws.com/{basePath}")
                .withObject("/variables/basePath")
                .put("default", api.stage());
        ObjectNode method = document.withObject("/paths/~1items/get");
        method.withObject("/responses/200").put("description", "The items");
        method.putObject("x-amazon-apigateway-integration").put("uri", BACKEND);
        if (deployed.needsKey()) {
            secure(document, method, "api_key", "x-api-key");
        }
        if (!deployed.authorizationType().equals("NONE")) {
            String type = deployed.authorizationType().toLowerCase(Locale.ROOT).replace("aws_iam", "awsSigv4");
            secure(document, method, "guard", "Authorization").put("x-amazon-apigateway-authtype", type);
        }
        return document;
    }

    private static ObjectNode secure(ObjectNode document, ObjectNode method, String scheme, String header) {
        method.withArray("/security").addObject().putArray(scheme);
        return document.withObject("/components/securitySchemes/" + scheme)
                .put("type", "apiKey")
                .put("name", header)
                .put("in", "header");
    }
}
