package io.gatepass.catalog.webmethods;

import io.gatepass.apidocs.Callers;
import io.gatepass.apidocs.Described;
import io.gatepass.common.Json;
import io.gatepass.common.Refusal;
import io.gatepass.common.Secret;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;

/** Takes the events that the portal pushes. A success means that they are stored. */
@RestController
@ConditionalOnBean(PortalSettings.class)
final class CallbackController {
    static final String PATH = "/webmethods/events";

    private final Intake intake;
    private final @Nullable Secret expected;

    CallbackController(Intake intake, PortalSettings settings) {
        this.intake = intake;
        this.expected = settings.callbackSecret();
    }

    @PostMapping(PATH)
    @Described(
            value = "Take the API Portal's events",
            by = Callers.OUTSIDERS,
            refuses = {400, 404, 413, 503})
    void pushPortalEvents(
            @RequestParam(defaultValue = "") String secret, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        if (expected == null) {
            throw new Refusal(Refusal.Kind.NOT_FOUND, "Push is off. Set WEBMETHODS_CALLBACKSECRET to turn it on.");
        }
        if (!expected.matches(secret)) {
            throw new ResponseStatusException(
                    HttpStatus.UNAUTHORIZED,
                    "Call the address that Gatepass registered in the portal, with its secret.");
        }
        read(request.getInputStream().readAllBytes()).forEach(intake::pushed);
        response.setStatus(HttpStatus.OK.value());
    }

    private static List<PortalEvent> read(byte[] body) {
        try {
            JsonNode json = Json.MAPPER.readTree(body);
            if (json.isObject() || json.isArray()) {
                return (json.isArray() ? json.valueStream() : Stream.of(json))
                        .map(PortalEvent::of)
                        .sorted(Comparator.comparing(PortalEvent::created))
                        .toList();
            }
        } catch (JacksonException e) {
            throw Refusal.invalid("body", "is not JSON. Send one event or an array of events, as application/json.");
        }
        throw Refusal.invalid("body", "holds no event. Send one event or an array of events, as application/json.");
    }
}
