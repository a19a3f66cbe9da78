package io.gatepass.catalog.sensedia;

import io.gatepass.common.Secret;
import io.gatepass.web.Problem;
import io.gatepass.web.Problems;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.stereotype.Component;
import org.springframework.web.filter.OncePerRequestFilter;

/** Lets only the portal reach its routes. Name and password are compared as one, in constant time. */
@Component
@ConditionalOnBean(SensediaSettings.class)
final class BasicSignIn extends OncePerRequestFilter {
    private static final String SCHEME = "Basic ";

    private final Secret expected;
    private final Problems problems;

    BasicSignIn(SensediaSettings settings, Problems problems) {
        this.expected =
                new Secret(settings.username() + ":" + settings.password().value());
        this.problems = problems;
    }

    @Override
    protected void doFilterInternal(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws ServletException, IOException {
        if (!(request.getServletPath() + "/").startsWith(Sensedia.ROOT + "/")
                || isPortal(request.getHeader(HttpHeaders.AUTHORIZATION))) {
            chain.doFilter(request, response);
        } else {
            response.setHeader(HttpHeaders.WWW_AUTHENTICATE, "Basic realm=\"Gatepass\", charset=\"UTF-8\"");
            problems.send(
                    new Problem(
                            HttpStatus.UNAUTHORIZED,
                            "Send SENSEDIA_USERNAME and SENSEDIA_PASSWORD by Basic authentication."),
                    request,
                    response);
        }
    }

    /** Basic authentication names no encoding, and clients use either of two. */
    private boolean isPortal(@Nullable String header) {
        if (header == null || !header.regionMatches(true, 0, SCHEME, 0, SCHEME.length())) {
            return false;
        }
        try {
            byte[] sent =
                    Base64.getDecoder().decode(header.substring(SCHEME.length()).strip());
            return expected.matches(new String(sent, StandardCharsets.UTF_8))
                    || expected.matches(new String(sent, StandardCharsets.ISO_8859_1));
        } catch (IllegalArgumentException notBase64) {
            return false;
        }
    }
}
