package io.gatepass.gateway.axway;

import io.gatepass.common.Json;
import java.util.List;
import java.util.Map;

/** What the fake answers. A refusal is thrown. */
public record ManagerReply(int status, Map<String, String> headers, String body) {
    static final ManagerReply NO_CONTENT = new ManagerReply(204, Map.of(), "");

    /** Ends a request with its reply. */
    static final class Refused extends RuntimeException {
        final transient ManagerReply reply;

        Refused(ManagerReply reply) {
            this.reply = reply;
        }
    }

    public static ManagerReply text(int status, String type, String body) {
        return new ManagerReply(status, Map.of("Content-Type", type), body);
    }

    public static ManagerReply json(int status, Object body) {
        return text(status, "application/json", Json.write(body));
    }

    /** API Manager's error body, whose code is the same for most causes. */
    public static ManagerReply failure(int status, String message) {
        return json(status, Map.of("errors", List.of(Map.of("code", 102, "message", message))));
    }

    static ManagerReply ok(Object body) {
        return json(200, body);
    }

    static Refused error(int status, String message) {
        return new Refused(failure(status, message));
    }

    static <T> T found(T entity) {
        if (entity == null) {
            throw error(404, "The entity could not be found.  Please refresh your session.");
        }
        return entity;
    }
}
