package io.gatepass.apidocs;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.common.Json;
import io.gatepass.testing.Client;
import io.gatepass.testing.Reply;
import io.gatepass.testing.VendorSpec;
import io.gatepass.testing.WebhookReceiver;
import java.net.URI;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.springframework.util.AntPathMatcher;
import tools.jackson.databind.JsonNode;

/** Makes calls, and holds each of them against the description. */
final class Journey {
    private final JsonNode description;
    private final VendorSpec spec;
    private final Set<String> succeeded = new HashSet<>();

    Journey(JsonNode description) {
        this.description = description;
        this.spec = VendorSpec.ofText(OlderDialect.of(description));
    }

    /** A described operation. */
    record Route(String method, String path, JsonNode operation) {
        String id() {
            return operation.path("operationId").asString();
        }

        @Override
        public String toString() {
            return method + " " + path;
        }
    }

    List<Route> routes() {
        return description
                .path("paths")
                .propertyStream()
                .flatMap(path -> path.getValue()
                        .propertyStream()
                        .map(method ->
                                new Route(method.getKey().toUpperCase(Locale.ROOT), path.getKey(), method.getValue())))
                .toList();
    }

    Reply call(Client client, String methodAndPath, int status) {
        return call(client, methodAndPath, null, status);
    }

    /** The reply must be as described. So must the request, when it succeeds. */
    Reply call(Client client, String methodAndPath, Object body, int status) {
        String method = methodAndPath.split(" ")[0];
        String address = methodAndPath.split(" ")[1];
        Reply reply = client.send(method, address, body).expect(status);
        String full = URI.create(client.base()).getPath() + address;
        String path = URI.create(full).getPath();
        assertThat(spec.objections(method, path, reply))
                .as("%s: %s", methodAndPath, reply.body())
                .isEmpty();
        if (status < 300) {
            Map<String, String> headers = new HashMap<>(client.headers());
            if (body != null) {
                headers.put("Content-Type", "application/json");
            }
            assertThat(spec.objections(method, full, headers, body == null ? "" : Json.write(body)))
                    .as(methodAndPath)
                    .isEmpty();
            routes().stream()
                    .filter(route -> route.method().equals(method) && new AntPathMatcher().match(route.path(), path))
                    .forEach(route -> succeeded.add(route.id()));
        }
        return reply;
    }

    void received(String webhook, WebhookReceiver.Call call) {
        for (String body : List.of(call.body(), Json.write(call.json()))) {
            assertThat(spec.objections("POST", "/webhooks/" + webhook, call.headers(), body))
                    .as(body)
                    .isEmpty();
        }
    }

    VendorSpec spec() {
        return spec;
    }

    /** The operations that no call has succeeded on. */
    List<String> untravelled() {
        return routes().stream()
                .map(Route::id)
                .filter(id -> !succeeded.contains(id))
                .toList();
    }
}
