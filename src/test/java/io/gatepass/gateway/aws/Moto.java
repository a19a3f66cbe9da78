package io.gatepass.gateway.aws;

import static org.awaitility.Awaitility.await;

import io.gatepass.gateway.ApiRef;
import io.gatepass.testing.Extras;
import io.gatepass.testing.Ports;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import software.amazon.awssdk.core.exception.SdkClientException;
import software.amazon.awssdk.services.apigateway.ApiGatewayClient;
import software.amazon.awssdk.services.apigateway.model.ApiStage;

/** moto, an AWS emulator that others wrote, in one process for the whole test run. */
final class Moto implements AwsAccount {
    private static Moto running;

    private final URI url;
    private final ApiGatewayClient owner;

    private Moto(int port) {
        this.url = URI.create("http://127.0.0.1:" + port);
        this.owner = AwsClients.apiGateway(Adapters.settings(this, Map.of()));
    }

    /** The account, with no API, plan or key in it. */
    static synchronized Moto empty() {
        if (running == null) {
            running = start();
        }
        ApiGatewayClient owner = running.owner;
        owner.getApiKeys().items().forEach(key -> owner.deleteApiKey(r -> r.apiKey(key.id())));
        owner.getUsagePlans().items().forEach(plan -> owner.deleteUsagePlan(r -> r.usagePlanId(plan.id())));
        owner.getRestApis().items().forEach(api -> owner.deleteRestApi(r -> r.restApiId(api.id())));
        return running;
    }

    private static boolean isInstalled(String python) {
        try {
            return new ProcessBuilder(python, "-c", "import moto, flask, flask_cors")
                            .redirectError(ProcessBuilder.Redirect.DISCARD)
                            .start()
                            .onExit()
                            .join()
                            .exitValue()
                    == 0;
        } catch (IOException e) {
            return false;
        }
    }

    private static Moto start() {
        String python = Extras.program("python3").toString();
        Extras.require(isInstalled(python), "the Python package moto[server]");
        try {
            int port = Ports.free();
            Process process = new ProcessBuilder(
                            python, "-m", "moto.server", "-H", "127.0.0.1", "-p", String.valueOf(port))
                    .redirectErrorStream(true)
                    .redirectOutput(new File("target/moto.log"))
                    .start();
            Runtime.getRuntime().addShutdownHook(new Thread(process::destroy));
            var moto = new Moto(port);
            await().atMost(Duration.ofSeconds(60))
                    .failFast("moto ended; see target/moto.log", () -> !process.isAlive())
                    .ignoreException(SdkClientException.class)
                    .until(() -> moto.keyCount() == 0);
            return moto;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public URI url() {
        return url;
    }

    @Override
    public ApiRef publish(String name) {
        var api = owner.createRestApi(r -> r.name(name));
        String id = api.id();
        String root = api.rootResourceId();
        owner.putMethod(r -> r.restApiId(id)
                .resourceId(root)
                .httpMethod("GET")
                .authorizationType("NONE")
                .apiKeyRequired(true));
        owner.putIntegration(
                r -> r.restApiId(id).resourceId(root).httpMethod("GET").type("MOCK"));
        owner.createDeployment(r -> r.restApiId(id).stageName("prod"));
        return new ApiRef(id, "prod");
    }

    @Override
    public void rename(ApiRef api, String name) {
        owner.updateRestApi(r -> r.restApiId(api.externalId())
                .patchOperations(op -> op.op("replace").path("/name").value(name)));
    }

    @Override
    public void remove(ApiRef api) {
        owner.deleteRestApi(r -> r.restApiId(api.externalId()));
    }

    @Override
    public String makePlan(String name, ApiRef... stages) {
        List<ApiStage> opened = Arrays.stream(stages)
                .map(api -> ApiStage.builder()
                        .apiId(api.externalId())
                        .stage(api.stage())
                        .build())
                .toList();
        return owner.createUsagePlan(r -> r.name(name).apiStages(opened)).id();
    }

    @Override
    public String makeKey(String name, String planId) {
        var key = owner.createApiKey(r -> r.name(name).enabled(true));
        owner.createUsagePlanKey(r -> r.usagePlanId(planId).keyId(key.id()).keyType("API_KEY"));
        return key.value();
    }

    @Override
    public boolean accepts(String value, ApiRef api) {
        return owner.getApiKeys(r -> r.includeValues(true)).items().stream()
                .filter(key -> key.enabled() && key.value().equals(value))
                .flatMap(key -> owner.getUsagePlans(r -> r.keyId(key.id())).items().stream())
                .flatMap(plan -> plan.apiStages().stream())
                .anyMatch(stage -> api.equals(new ApiRef(stage.apiId(), stage.stage())));
    }

    @Override
    public int keyCount() {
        return owner.getApiKeys().items().size();
    }
}
