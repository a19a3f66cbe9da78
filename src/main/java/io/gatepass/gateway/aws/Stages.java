package io.gatepass.gateway.aws;

import io.gatepass.gateway.ApiRef;
import io.gatepass.outside.Fault;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import software.amazon.awssdk.services.apigateway.model.GetDeploymentResponse;
import software.amazon.awssdk.services.apigateway.model.GetResourcesResponse;
import software.amazon.awssdk.services.apigateway.model.GetRestApisResponse;
import software.amazon.awssdk.services.apigateway.model.GetStagesResponse;
import software.amazon.awssdk.services.apigateway.model.Resource;
import software.amazon.awssdk.services.apigateway.model.RestApi;
import software.amazon.awssdk.services.apigateway.model.Stage;

/** Reads REST APIs and their stages. */
final class Stages {
    private final AwsCalls calls;

    Stages(AwsCalls calls) {
        this.calls = calls;
    }

    /** Each API once, also when the pages shift while they are read. */
    List<RestApi> apis() {
        Map<String, RestApi> byId = new LinkedHashMap<>();
        calls.list(
                        Operation.GET_REST_APIS,
                        "list the REST APIs",
                        (aws, position) ->
                                aws.getRestApis(r -> r.limit(AwsCalls.PAGE_SIZE).position(position)),
                        GetRestApisResponse::items,
                        GetRestApisResponse::position)
                .forEach(api -> byId.put(api.id(), api));
        return List.copyOf(byId.values());
    }

    /** Throws unless AWS answers. */
    void probe() {
        calls.call(Operation.GET_REST_APIS, "list the REST APIs", aws -> aws.getRestApis(r -> r.limit(1)));
    }

    List<Stage> of(RestApi api) {
        return calls.find(
                        Operation.GET_STAGES,
                        "list the stages of API " + api.id(),
                        aws -> aws.getStages(r -> r.restApiId(api.id())))
                .map(GetStagesResponse::item)
                .orElse(List.of());
    }

    boolean exists(ApiRef api) {
        return calls.find(
                        Operation.GET_STAGE,
                        "read stage " + api,
                        aws -> aws.getStage(r -> r.restApiId(api.externalId()).stageName(api.stage())))
                .isPresent();
    }

    void require(ApiRef api) {
        if (!exists(api)) {
            throw Fault.refusal(AwsFault.AWS_STAGE_GONE, "Stage " + api + " no longer exists in AWS.");
        }
    }

    /** Asks for no extensions, which would describe the backends. */
    Export export(ApiRef api) {
        return Export.parse(calls.call(
                        Operation.GET_EXPORT,
                        "export stage " + api,
                        aws -> aws.getExport(r -> r.restApiId(api.externalId())
                                .stageName(api.stage())
                                .exportType("oas30")
                                .accepts("application/json")))
                .body()
                .asByteArrayUnsafe());
    }

    /** The methods as deployed. Only when the deployment lists none does the API's draft stand in. */
    List<MethodGuard> guards(RestApi api, Stage stage) {
        List<MethodGuard> guards = new ArrayList<>();
        calls.find(
                        Operation.GET_DEPLOYMENT,
                        "read the deployment of API " + api.id(),
                        aws -> aws.getDeployment(r -> r.restApiId(api.id())
                                .deploymentId(stage.deploymentId())
                                .embed("apisummary")))
                .map(GetDeploymentResponse::apiSummary)
                .orElse(Map.of())
                .values()
                .forEach(methods -> methods.forEach((verb, method) ->
                        guards.add(MethodGuard.of(verb, method.apiKeyRequired(), method.authorizationType()))));
        if (guards.isEmpty()) {
            draft(api)
                    .forEach(resource -> resource.resourceMethods()
                            .forEach((verb, method) -> guards.add(
                                    MethodGuard.of(verb, method.apiKeyRequired(), method.authorizationType()))));
        }
        return guards;
    }

    private List<Resource> draft(RestApi api) {
        return calls.list(
                Operation.GET_RESOURCES,
                "list the methods of API " + api.id(),
                (aws, position) -> aws.getResources(r -> r.restApiId(api.id())
                        .embed("methods")
                        .limit(AwsCalls.PAGE_SIZE)
                        .position(position)),
                GetResourcesResponse::items,
                GetResourcesResponse::position);
    }
}
