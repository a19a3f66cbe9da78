package io.gatepass.gateway.azure;

import io.gatepass.common.Json;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What a stand-in answers. */
record FakeReply(int status, Map<String, String> headers, String body) {
    /** Ends the handling of a call with this reply. */
    static final class Refusal extends RuntimeException {
        private static final long serialVersionUID = 1;

        final transient FakeReply reply;

        Refusal(FakeReply reply) {
            super(reply.body(), null, false, false);
            this.reply = reply;
        }
    }

    static FakeReply empty(int status) {
        return new FakeReply(status, Map.of(), "");
    }

    static FakeReply json(int status, Object body) {
        return new FakeReply(
                status,
                Map.of("Content-Type", "application/json; charset=utf-8"),
                body instanceof String text ? text : Json.write(body));
    }

    static FakeReply resource(int status, String path, Map<String, Object> properties) {
        return json(status, FakeService.resource(path, properties));
    }

    static FakeReply error(int status, String code, String message) {
        return json(status, Map.of("error", Map.of("code", code, "message", message)));
    }

    static FakeReply notFound(String what) {
        return error(404, "ResourceNotFound", what + " not found.");
    }

    static FakeReply invalid(String target, String reason) {
        return json(
                400,
                Map.of(
                        "error",
                        Map.of(
                                "code", "ValidationError",
                                "message", "One or more fields contain incorrect values:",
                                "details",
                                        List.of(Map.of(
                                                "code", "ValidationError", "target", target, "message", reason)))));
    }

    static FakeReply throttled(long seconds) {
        return error(429, "TooManyRequests", "Too many requests.").with("Retry-After", String.valueOf(seconds));
    }

    static FakeReply redirect(String location) {
        return empty(307).with("Location", location);
    }

    FakeReply with(String header, String value) {
        var more = new HashMap<>(headers);
        more.put(header, value);
        return new FakeReply(status, more, body);
    }

    Refusal thrown() {
        return new Refusal(this);
    }
}
