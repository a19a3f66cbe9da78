package io.gatepass.crash;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.gatepass.common.Threads;
import io.gatepass.testing.Ports;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.function.Function;

/** An HTTP server that takes an instance's calls over its {@link Line} to one outside system. */
final class Relay implements AutoCloseable {
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final Set<String> PASSED_ON =
            Set.of("authorization", "accept", "content-type", "x-amz-target", "x-amzn-errortype", "webhook-id");
    private static final Line.Failures<Answer> FAILURES = new Line.Failures<>(
            new Answer(429, Map.of("retry-after", "1", "x-amzn-errortype", "TooManyRequestsException"), "{}"),
            new Answer(0, Map.of(), "cut"),
            new Answer(0, Map.of(), "silence"));

    record Call(String method, String path, Map<String, String> headers, String body) {
        /** The kind of change that it makes, if any. Cognito posts its reads too. */
        Optional<String> change() {
            String action = headers.getOrDefault("x-amz-target", "");
            if (method.equals("GET") || action.matches(".*\\.(List|Describe).*")) {
                return Optional.empty();
            }
            return Optional.of(method.equals("POST") ? action + path.substring(path.lastIndexOf('/')) : method);
        }
    }

    record Answer(int status, Map<String, String> headers, String body) {}

    private final ExecutorService threads = Threads.pool("relay", 128);
    private final HttpServer server;

    Relay(String system, Line line, Function<Call, Answer> behind) {
        try {
            server = HttpServer.create(new InetSocketAddress("127.0.0.1", Ports.free()), 128);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        server.createContext("/", exchange -> {
            Call call = read(exchange);
            Answer answer = line.carry(system, call.change(), () -> behind.apply(call), FAILURES);
            if (answer.equals(FAILURES.cut())) {
                exchange.close();
            } else if (!answer.equals(FAILURES.silence())) {
                send(exchange, answer);
            }
        });
        server.setExecutor(threads);
        server.start();
    }

    static Function<Call, Answer> to(String origin) {
        return call -> {
            var request = HttpRequest.newBuilder(URI.create(origin + call.path()))
                    .method(call.method(), HttpRequest.BodyPublishers.ofString(call.body()));
            call.headers().forEach(request::header);
            try {
                var reply = HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
                return new Answer(reply.statusCode(), passedOn(reply.headers().map()), reply.body());
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            } catch (InterruptedException e) {
                throw new IllegalStateException(e);
            }
        };
    }

    String url() {
        return "http://127.0.0.1:" + server.getAddress().getPort();
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }

    private static Call read(HttpExchange exchange) throws IOException {
        return new Call(
                exchange.getRequestMethod(),
                exchange.getRequestURI().toString(),
                passedOn(exchange.getRequestHeaders()),
                new String(exchange.getRequestBody().readAllBytes(), UTF_8));
    }

    private static void send(HttpExchange exchange, Answer answer) throws IOException {
        byte[] body = answer.body().getBytes(UTF_8);
        answer.headers().forEach(exchange.getResponseHeaders()::set);
        exchange.sendResponseHeaders(answer.status(), body.length == 0 ? -1 : body.length);
        exchange.getResponseBody().write(body);
        exchange.close();
    }

    private static Map<String, String> passedOn(Map<String, List<String>> headers) {
        Map<String, String> kept = new HashMap<>();
        headers.forEach((name, values) -> kept.put(name.toLowerCase(Locale.ROOT), values.get(0)));
        kept.keySet().retainAll(PASSED_ON);
        return kept;
    }
}
