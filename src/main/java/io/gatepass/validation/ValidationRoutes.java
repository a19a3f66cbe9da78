package io.gatepass.validation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.gatepass.validation.Verdict.Outcome;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.EnumMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;

/**
 * Serves /validate ahead of the servlet container, Spring Security and MVC, which would cost more than the check itself.
 *
 * <p>It goes by the path as it was sent. Callers choose the end of that path, and one that the server resolved to
 * another page would get that page's 200, which a proxy takes for a yes.
 */
final class ValidationRoutes {
    private static final Logger LOG = LoggerFactory.getLogger(ValidationRoutes.class);
    private static final String PREFIX = "/validate/";
    private static final Verdict AMBIGUOUS_PATH =
            Verdict.refused(Outcome.FORBIDDEN, "The path has a dot segment or an encoded slash. Send it without.");
    private static final Verdict FAILED =
            Verdict.refused(Outcome.UNDECIDED, "Gatepass could not check the credential. Try again.");

    private final int port;
    private final Map<String, Route> routes = new TreeMap<>();

    ValidationRoutes(int port, List<Validator> validators, MeterRegistry meters) {

        this.port = port;
        validators.forEach(validator -> routes.put(validator.name(), new Route(validator, meters)));
    }

    /** False for a request that is not for /validate. */
    boolean serve(HttpServletRequest request, HttpServletResponse response) throws IOException {
        String path = request.getRequestURI();
        if (!path.startsWith(PREFIX) || request.getLocalPort() != port) {
            return false;
        }
        response.setHeader(HttpHeaders.CACHE_CONTROL, "no-store");
        int slash = path.indexOf('/', PREFIX.length());
        Route route = routes.get(path.substring(PREFIX.length(), slash < 0 ? path.length() : slash));
        if (route == null) {
            String detail = "No such validator is switched on. This Gatepass has " + routes.keySet() + ".";
            response.setContentType(MediaType.APPLICATION_PROBLEM_JSON_VALUE);
            send(response, HttpStatus.NOT_FOUND, Verdict.problem(HttpStatus.NOT_FOUND, detail));
            return true;
        }
        Verdict verdict = route.judge(request, slash < 0 ? "" : path.substring(slash + 1));
        verdict.headers().forEach((name, value) -> response.setHeader(name, headerValue(value)));
        send(response, verdict.outcome().status, verdict.body());
        return true;
    }

    private static void send(HttpServletResponse response, HttpStatus status, String body) throws IOException {
        byte[] bytes = body.getBytes(UTF_8);
        response.setStatus(status.value());
        response.setContentLength(bytes.length);
        if (bytes.length > 0) {
            response.getOutputStream().write(bytes);
        }
    }

    /** Percent-encodes what a header cannot carry, and the percent sign, so that no two values look the same. */
    private static String headerValue(String text) {
        int plain = 0;
        while (plain < text.length() && isPlain(text.charAt(plain))) {
            plain++;
        }
        if (plain == text.length()) {
            return text;
        }
        var value = new StringBuilder(text.length());
        for (byte b : text.getBytes(UTF_8)) {
            if (isPlain(b)) {
                value.append((char) b);
            } else {
                value.append('%').append(HexFormat.of().withUpperCase().toHexDigits(b));
            }
        }
        return value.toString();
    }

    private static boolean isPlain(int character) {
        return character >= ' ' && character <= '~' && character != '%';
    }

    private static final class Route {
        private final Validator validator;
        private final Map<Outcome, Counter> counters = new EnumMap<>(Outcome.class);

        Route(Validator validator, MeterRegistry meters) {
            this.validator = validator;
            for (Outcome outcome : Outcome.values()) {
                counters.put(
                        outcome,
                        Counter.builder("gatepass.validations")
                                .description("Answers at /validate")
                                .tag("validator", validator.name())
                                .tag("verdict", outcome.name().toLowerCase(Locale.ROOT))
                                .register(meters));
            }
        }

        Verdict judge(HttpServletRequest request, String path) {
            Verdict verdict;
            try {
                verdict = RawPaths.segments(path)
                        .map(segments -> validator.validate(new Call(request, segments)))
                        .orElse(AMBIGUOUS_PATH);
            } catch (RuntimeException e) {
                LOG.error("Validator {} failed", validator.name(), e);
                verdict = FAILED;
            }
            requireNonNull(counters.get(verdict.outcome())).increment();
            return verdict;
        }
    }
}
