package io.gatepass.gateway.azure;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import io.gatepass.testing.LoopbackServer;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/**
 * One loopback server that keeps its calls and makes trouble on demand. A call is named by a regular expression for
 * its {@link FakeCall#line}.
 */
final class FakeOrigin implements AutoCloseable {
    private final LoopbackServer server = LoopbackServer.concurrent(null);
    private final Function<FakeCall, FakeReply> handler;
    private final List<FakeCall> calls = new CopyOnWriteArrayList<>();
    private final List<Rule> rules = new CopyOnWriteArrayList<>();
    private volatile CompletableFuture<Void> resumed = CompletableFuture.completedFuture(null);

    /** A null reply means that the call is carried out and the connection dropped. */
    private record Rule(String call, AtomicInteger left, FakeReply reply) {}

    FakeOrigin(Function<FakeCall, FakeReply> handler) {
        this.handler = handler;
        server.serve("/", this::handle);
    }

    String url() {
        return server.url();
    }

    /** Gives the next calls this reply, and does not carry them out. */
    void answer(String call, int times, FakeReply reply) {
        rules.add(new Rule(call, new AtomicInteger(times), reply));
    }

    void answerAlways(String call, FakeReply reply) {
        answer(call, Integer.MAX_VALUE, reply);
    }

    void loseReply(String call) {
        answer(call, 1, null);
    }

    List<FakeCall> calls(String call) {
        return calls.stream().filter(seen -> seen.line().matches(call)).toList();
    }

    /** Ends the trouble and forgets the calls. */
    void clear() {
        rules.clear();
        calls.clear();
    }

    synchronized void hang() {
        if (resumed.isDone()) {
            resumed = new CompletableFuture<>();
        }
    }

    synchronized void resume() {
        resumed.complete(null);
    }

    @Override
    public void close() {
        resume();
        server.close();
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            FakeCall call = FakeCall.read(exchange);
            calls.add(call);
            resumed.join();
            Rule rule = rules.stream()
                    .filter(each ->
                            call.line().matches(each.call()) && each.left().getAndDecrement() > 0)
                    .findFirst()
                    .orElse(null);
            FakeReply reply = rule == null || rule.reply() == null ? carryOut(call) : rule.reply();
            if (rule == null || rule.reply() != null) {
                byte[] body = reply.body().getBytes(UTF_8);
                reply.headers().forEach(exchange.getResponseHeaders()::set);
                exchange.sendResponseHeaders(reply.status(), body.length == 0 ? -1 : body.length);
                exchange.getResponseBody().write(body);
            }
        }
    }

    FakeReply carryOut(FakeCall call) {
        try {
            return handler.apply(call);
        } catch (FakeReply.Refusal refusal) {
            return refusal.reply;
        }
    }
}
