package io.gatepass.web;

import io.gatepass.common.Refusal;
import io.gatepass.settings.ServerSettings;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.regex.Pattern;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.stereotype.Component;
import org.springframework.web.filter.OncePerRequestFilter;

/** Keeps each route to its port, and turns away what no route should have to deal with. */
@Component
@Order(Ordered.HIGHEST_PRECEDENCE + 100)
final class Admission extends OncePerRequestFilter {
    private static final int MAX_BODY = 1024 * 1024;
    private static final Pattern OPERATIONAL = Pattern.compile("/(status|actuator)(/.*)?");

    private final ServerSettings server;
    private final Problems problems;

    Admission(ServerSettings server, Problems problems) {
        this.server = server;
        this.problems = problems;
    }

    @Override
    protected void doFilterInternal(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws ServletException, IOException {
        if (OPERATIONAL.matcher(request.getServletPath()).matches()
                != (request.getLocalPort() == server.statusPort())) {
            problems.send(Problems.noSuchRoute(), request, response);
        } else if (request.getContentLengthLong() > MAX_BODY) {
            problems.send(Problem.of(tooLarge()), request, response);
        } else if (request.getQueryString() != null && request.getQueryString().contains("%00")) {
            problems.send(Problem.of(Refusal.invalid("query", "holds a NUL character. Remove it.")), request, response);
        } else {
            chain.doFilter(request.getContentLengthLong() < 0 ? new Limited(request) : request, response);
        }
    }

    private static Refusal tooLarge() {
        return new Refusal(Refusal.Kind.TOO_LARGE, "The body is larger than 1 MB. Send less.");
    }

    /** A request that does not announce its length. */
    private static final class Limited extends HttpServletRequestWrapper {
        private long count;

        Limited(HttpServletRequest request) {
            super(request);
        }

        @Override
        @SuppressWarnings("InputStreamSlowMultibyteRead") // rare, and at most 1 MB from a buffer
        public ServletInputStream getInputStream() throws IOException {
            ServletInputStream body = super.getInputStream();
            return new ServletInputStream() {
                @Override
                public int read() throws IOException {
                    int next = body.read();
                    if (next >= 0 && ++count > MAX_BODY) {
                        throw tooLarge();
                    }
                    return next;
                }

                @Override
                public boolean isFinished() {
                    return body.isFinished();
                }

                @Override
                public boolean isReady() {
                    return body.isReady();
                }

                @Override
                public void setReadListener(ReadListener listener) {
                    body.setReadListener(listener);
                }
            };
        }
    }
}
