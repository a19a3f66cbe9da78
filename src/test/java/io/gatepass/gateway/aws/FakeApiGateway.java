package io.gatepass.gateway.aws;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.gatepass.common.Ids;
import io.gatepass.common.Json;
import io.gatepass.common.Threads;
import io.gatepass.gateway.ApiRef;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutorService;

/** A stateful API Gateway on loopback. It pages, refuses what AWS refuses, and has {@link #trouble} on demand. */
public final class FakeApiGateway implements AwsAccount, AutoCloseable {
    static {
        // Without it each reply waits 40 ms for a delayed acknowledgement.
        System.setProperty("sun.net.httpserver.nodelay", "true");
    }

    private final FakeApis apis = new FakeApis();
    private final FakeKeys keys = new FakeKeys();
    private final FakePlans plans = new FakePlans(apis, keys);
    private final FakeTrouble trouble = new FakeTrouble();
    private final ExecutorService threads = Threads.pool("fake-aws", 8);
    private final HttpServer server;
    private int pageSize = 25;

    public FakeApiGateway() {
        try {
            server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 128);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        server.createContext("/", this::serve);
        server.setExecutor(threads);
        server.start();
    }

    public FakeTrouble trouble() {
        return trouble;
    }

    @Override
    public URI url() {
        return URI.create("http://127.0.0.1:" + server.getAddress().getPort());
    }

    @Override
    public synchronized ApiRef publish(String name) {
        var api = new ApiRef(Ids.random(10), "prod");
        rename(api, name);
        deploy(api, true, "NONE");
        return api;
    }

    /** Deploys to a new or existing stage of a published API. */
    public synchronized void deploy(ApiRef stage, boolean needsKey, String authorizationType) {
        apis.stages.put(stage, new FakeApis.Deployed(Ids.random(6), needsKey, authorizationType));
    }

    @Override
    public synchronized void rename(ApiRef api, String name) {
        apis.names.put(api.externalId(), name);
    }

    /** Deletes the stage, and the API with its last one. */
    @Override
    public synchronized void remove(ApiRef api) {
        apis.stages.remove(api);
        plans.byId.values().forEach(plan -> plan.stages().remove(api));
        if (apis.stages.keySet().stream().noneMatch(other -> other.externalId().equals(api.externalId()))) {
            apis.names.remove(api.externalId());
        }
    }

    @Override
    public synchronized String makePlan(String name, ApiRef... stages) {
        return plans.create(name, List.of(stages), Map.of()).id();
    }

    public synchronized void deletePlan(String id) {
        plans.byId.remove(id);
    }

    @Override
    public synchronized String makeKey(String name, String planId) {
        FakeKeys.Key key = keys.create(name, Ids.random(40), true, Map.of());
        plans.attach(plans.get(planId), key.id());
        return key.value();
    }

    public synchronized void deleteKey(String value) {
        keys.delete(keys.byValue.get(value).id(), plans);
    }

    @Override
    public synchronized boolean accepts(String value, ApiRef stage) {
        FakeKeys.Key key = keys.byValue.get(value);
        return key != null && key.enabled() && plans.reaches(key.id(), stage);
    }

    @Override
    public synchronized int keyCount() {
        return keys.byId.size();
    }

    public synchronized int planCount() {
        return plans.byId.size();
    }

    public synchronized Set<ApiRef> stagesOf(String planId) {
        return Set.copyOf(plans.get(planId).stages());
    }

    public synchronized Map<String, String> tagsOf(String planId) {
        return Map.copyOf(plans.get(planId).tags());
    }

    /** The most items on a page, whatever limit is asked for. It starts at 25; AWS allows up to 500. */
    public synchronized void pageSize(int items) {
        pageSize = items;
    }

    public synchronized void quotas(int keyQuota, int planQuota) {
        keys.quota = keyQuota;
        plans.quota = planQuota;
    }

    /** While this is on, listings show no keys. */
    public synchronized void keyListingLags(boolean lags) {
        keys.listingLags = lags;
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }

    private void serve(HttpExchange exchange) throws IOException {
        try (exchange) {
            FakeRequest request = FakeRequest.read(exchange);
            try {
                if (!String.valueOf(exchange.getRequestHeaders().getFirst("Authorization"))
                        .contains("/" + REGION + "/apigateway/")) {
                    throw new FakeError(403, "InvalidSignatureException", "Not signed for this region", null);
                }
                boolean lost = trouble.admit(request.route(), request.verb() + " " + exchange.getRequestURI());
                String reply = answer(request);
                if (!lost) {
                    send(exchange, Map.of("POST", 201, "DELETE", 202).getOrDefault(request.verb(), 200), reply);
                }
            } catch (FakeError error) {
                if (error.type != null) {
                    exchange.getResponseHeaders().set("x-amzn-ErrorType", error.type);
                }
                if (error.retryAfterSeconds != null) {
                    exchange.getResponseHeaders().set("Retry-After", error.retryAfterSeconds.toString());
                }
                send(exchange, error.status, Json.write(Map.of("message", error.getMessage())));
            }
        }
    }

    private synchronized String answer(FakeRequest request) {
        return Json.write(
                switch (request.path().get(0)) {
                    case "restapis" -> apis.answer(request, pageSize);
                    case "apikeys" -> keys.answer(request, pageSize, plans);
                    default -> plans.answer(request, pageSize);
                });
    }

    private static void send(HttpExchange exchange, int status, String json) throws IOException {
        byte[] body = json.getBytes(UTF_8);
        exchange.getResponseHeaders().set("Content-Type", "application/json");
        exchange.sendResponseHeaders(status, body.length);
        exchange.getResponseBody().write(body);
    }
}
