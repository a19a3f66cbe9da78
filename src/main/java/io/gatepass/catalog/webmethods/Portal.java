package io.gatepass.catalog.webmethods;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatepass.common.Secret;
import io.gatepass.common.Text;
import io.gatepass.outside.CommonFault;
import io.gatepass.outside.Fault;
import io.gatepass.outside.Http;
import io.gatepass.outside.HttpCall;
import io.gatepass.outside.HttpReply;
import io.gatepass.outside.OutsideSystem;
import io.gatepass.outside.OutsideSystems;
import java.net.URLEncoder;
import java.time.Clock;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;
import tools.jackson.databind.JsonNode;

/** Signs in to the portal's REST API, and sorts its answers into outages and refusals. */
@Component
@ConditionalOnBean(PortalSettings.class)
final class Portal {
    private final PortalSettings settings;
    private final Http http;
    private final OutsideSystem system;
    private final Clock clock;

    Portal(PortalSettings settings, OutsideSystems systems, Clock clock) {
        this.settings = settings;
        this.http = new Http(
                new Http.Peer(
                        "The API Portal",
                        settings.base(),
                        PortalFault.WEBMETHODS_UNREACHABLE,
                        PortalFault.WEBMETHODS_UNTRUSTED),
                settings.http());
        this.system = systems.register(WebMethods.NAME, 0, 1);
        this.clock = clock;
    }

    /** The items of a list, which may be bare or the only array in an object. */
    static List<JsonNode> items(JsonNode reply) {
        return (reply.isArray()
                        ? Stream.of(reply)
                        : reply.valueStream().filter(JsonNode::isArray).limit(1))
                .flatMap(JsonNode::valueStream)
                .toList();
    }

    HttpCall call(String method, String path, String... values) {
        HttpCall call = http.call(method, path, values)
                .header("Authorization", HttpCall.basic(settings.username(), settings.password()));
        return settings.tenant() == null ? call : call.query("tenant", settings.tenant());
    }

    /** Returns only a success. The secrets are those that the call carries, and that an error might quote. */
    HttpReply send(String operation, HttpCall call, @Nullable String... secrets) {
        return system.call(operation, () -> {
            HttpReply reply = call.send();
            JsonNode body = reply.jsonIfAny();
            if (reply.ok() && !body.path("status").asString("").matches("(?i)FAIL.*|ERROR")) {
                return reply;
            }
            throw fault(
                    reply,
                    http.peer() + " answered " + reply.status() + " to the call '" + operation + "'. "
                            + Text.line(mask(body.path("message").asString(""), secrets), 300));
        });
    }

    /** For a call that is in vain, and no worse, when its object is gone. */
    Optional<HttpReply> sendUnlessGone(String operation, HttpCall call) {
        try {
            return Optional.of(send(operation, call));
        } catch (Fault fault) {
            if (fault.code() != PortalFault.WEBMETHODS_NOT_FOUND) {
                throw fault;
            }
            return Optional.empty();
        }
    }

    Fault unexpected(String what) {
        return Fault.outage(CommonFault.UNEXPECTED_REPLY, http.peer() + " " + what);
    }

    private Fault fault(HttpReply reply, String message) {
        int status = reply.status();
        if (status == 401 || status == 403) {
            return Fault.outage(PortalFault.WEBMETHODS_LOGIN_REFUSED, message);
        }
        if (status == 429) {
            return system.holdOff(
                    Fault.delay(PortalFault.WEBMETHODS_UNREACHABLE, message).retryAfter(reply.retryAfter(clock)));
        }
        if (status == 408 || status >= 500) {
            return Fault.outage(PortalFault.WEBMETHODS_UNREACHABLE, message).retryAfter(reply.retryAfter(clock));
        }
        if (status / 100 == 3) {
            return Fault.outage(CommonFault.UNEXPECTED_REPLY, message);
        }
        return Fault.refusal(
                status == 404 ? PortalFault.WEBMETHODS_NOT_FOUND : PortalFault.WEBMETHODS_REFUSED, message);
    }

    private String mask(String message, @Nullable String... secrets) {
        String masked = message;
        Secret callback = settings.callbackSecret();
        for (String secret : Stream.concat(
                        Stream.of(settings.password().value(), callback == null ? null : callback.value()),
                        Arrays.stream(secrets))
                .toList()) {
            if (secret != null && !secret.isEmpty()) {
                masked = masked.replace(URLEncoder.encode(secret, UTF_8), Secret.MASK)
                        .replace(secret, Secret.MASK);
            }
        }
        return masked;
    }
}
