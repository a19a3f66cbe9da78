package io.gatepass.catalog.sensedia;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.gatepass.apidocs.Callers;
import io.gatepass.apidocs.Described;
import io.gatepass.common.Json;
import io.gatepass.common.Refusal;
import io.gatepass.credential.Secrets;
import io.gatepass.gateway.Gateways;
import io.gatepass.outside.CommonFault;
import io.gatepass.outside.Fault;
import io.gatepass.web.Problem;
import io.gatepass.web.Problems;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import tools.jackson.databind.node.ObjectNode;

/** The four routes of the portal's contract. */
@RestController
@RequestMapping(Sensedia.ROOT + "/v1")
@ConditionalOnBean(SensediaSettings.class)
final class WebhookController {
    private static final Logger LOG = LoggerFactory.getLogger(WebhookController.class);
    private static final String JSON = MediaType.APPLICATION_JSON_VALUE;

    private final SensediaSettings settings;
    private final Creation creation;
    private final Changes changes;
    private final Apps apps;
    private final Gateways gateways;
    private final Problems problems;

    WebhookController(
            SensediaSettings settings,
            Creation creation,
            Changes changes,
            Apps apps,
            Gateways gateways,
            Problems problems) {
        this.settings = settings;
        this.creation = creation;
        this.changes = changes;
        this.apps = apps;
        this.gateways = gateways;
        this.problems = problems;
    }

    @PostMapping(path = "/createCredentials", consumes = JSON)
    @Described(value = "Issue an app's credential", by = Callers.OUTSIDERS)
    void createCredentials(@RequestBody Call call, HttpServletResponse response) {
        creation.create(call, (named, secrets) -> send(reply(named, secrets), response));
    }

    @PostMapping(path = "/updateCredentials", consumes = JSON)
    @ResponseStatus(HttpStatus.NO_CONTENT)
    @Described(value = "Change what an app's credential opens", by = Callers.OUTSIDERS)
    void updateCredentials(@RequestBody Call call) {
        changes.update(call);
    }

    @PostMapping(path = "/revokeCredentials", consumes = JSON)
    @ResponseStatus(HttpStatus.NO_CONTENT)
    @Described(value = "Revoke an app's credential", by = Callers.OUTSIDERS)
    void revokeCredentials(@RequestBody Call call) {
        changes.revoke(call);
    }

    /** Fails when the gateway is not configured or the database cannot be read. */
    @GetMapping("/health")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    @Described(value = "Say whether Gatepass can serve the portal", by = Callers.OUTSIDERS)
    void health() {
        gateways.require(Sensedia.GATEWAY);
        apps.find("");
    }

    @ExceptionHandler
    void unfinished(Unfinished error, HttpServletRequest request, HttpServletResponse response) throws IOException {
        report(error.problem(), request, response);
    }

    @ExceptionHandler
    void fault(Fault fault, HttpServletRequest request, HttpServletResponse response) throws IOException {
        HttpStatus refused =
                fault.code() == CommonFault.CREDENTIAL_NOT_ADOPTABLE ? HttpStatus.FORBIDDEN : HttpStatus.BAD_GATEWAY;
        report(
                new Problem(
                        fault.isTransient() ? HttpStatus.SERVICE_UNAVAILABLE : refused,
                        fault.failure().toString()),
                request,
                response);
    }

    /** The portal may show nobody the reason, so the log has it too. */
    @ExceptionHandler
    void refusal(Refusal refusal, HttpServletRequest request, HttpServletResponse response) throws IOException {
        report(Problem.of(refusal), request, response);
    }

    @ExceptionHandler
    void hungUp(UncheckedIOException error, HttpServletRequest request, HttpServletResponse response)
            throws IOException {
        report(
                new Problem(
                        HttpStatus.SERVICE_UNAVAILABLE,
                        "The reply could not be sent. Set SENSEDIA_TIMEOUT below the portal's own timeout."),
                request,
                response);
    }

    private void report(Problem problem, HttpServletRequest request, HttpServletResponse response) throws IOException {
        LOG.warn(
                "The Sensedia portal's call of {} ends with {}. {}",
                request.getServletPath(),
                problem.status(),
                problem.detail());
        problems.send(problem, request, response);
    }

    private ObjectNode reply(Call.Named named, Secrets secrets) {
        ObjectNode json = Json.MAPPER
                .createObjectNode()
                .put("credentialType", named.kind().name());
        if (named.kind() == Kind.API_KEY) {
            json.put("apiKeyId", named.id())
                    .put("apiKey", requireNonNull(secrets.key()).value());
        } else {
            json.put("clientId", named.id())
                    .put("clientSecret", requireNonNull(secrets.clientSecret()).value());
        }
        settings.customCredentials()
                .forEach((name, value) ->
                        json.withObjectProperty("customCredentials").put(name, value.value()));
        return json;
    }

    /** In parts, because the first write to a connection that the portal has closed still succeeds. */
    private static void send(ObjectNode json, HttpServletResponse response) {
        byte[] body = Json.write(json).getBytes(UTF_8);
        response.setContentType(JSON);
        response.setContentLength(body.length);
        try {
            response.flushBuffer();
            response.getOutputStream().write(body, 0, body.length - 1);
            response.flushBuffer();
            response.getOutputStream().write(body[body.length - 1]);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
