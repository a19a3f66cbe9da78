package io.gatepass.catalog.builtin.console;

import io.gatepass.common.Secret;
import io.gatepass.identity.Caller;
import io.gatepass.identity.SignInAttempts;
import io.gatepass.identity.SignInSettings;
import io.gatepass.identity.SignIns;
import io.gatepass.identity.oidc.SingleSignOn;
import io.gatepass.web.Problem;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.security.core.annotation.AuthenticationPrincipal;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.servlet.View;

@Controller
final class SignInController {
    private final SignIns signIns;
    private final SignInAttempts attempts;
    private final SignInSettings settings;
    private final SessionCookie cookie;
    private final Pages pages;
    private final boolean singleSignOn;

    SignInController(
            SignIns signIns,
            SignInAttempts attempts,
            SignInSettings settings,
            SessionCookie cookie,
            Pages pages,
            ObjectProvider<SingleSignOn> provider) {
        this.singleSignOn = provider.getIfAvailable() != null;
        this.signIns = signIns;
        this.attempts = attempts;
        this.settings = settings;
        this.cookie = cookie;
        this.pages = pages;
    }

    @GetMapping("/sign-in")
    View form(@AuthenticationPrincipal @Nullable Caller caller, @RequestParam(defaultValue = "/") String next) {
        return caller == null ? page(next) : pages.redirect(next);
    }

    @PostMapping("/sign-in")
    View signIn(
            @RequestParam(defaultValue = "") String token,
            @RequestParam(defaultValue = "/") String next,
            HttpServletRequest request,
            HttpServletResponse response) {
        String client = settings.client(
                request.getRemoteAddr(),
                Collections.list(request.getHeaders("X-Forwarded-For")).stream()
                        .flatMap(header -> Arrays.stream(header.split(",", -1)))
                        .map(String::strip)
                        .toList());
        Duration wait = attempts.begin(client);
        if (!wait.isZero()) {
            response.setHeader(HttpHeaders.RETRY_AFTER, String.valueOf(wait.toSeconds() + 1));
            return page(next)
                    .refused(new Problem(
                            HttpStatus.TOO_MANY_REQUESTS,
                            "Too many wrong tokens came from your address. Try again in " + (wait.toMinutes() + 1)
                                    + " min."));
        }
        Secret secret = signIns.withToken(token.strip()).orElse(null);
        if (secret == null) {
            return page(next)
                    .refused(new Problem(
                            HttpStatus.UNAUTHORIZED,
                            "That token is not valid. Paste it whole, or ask an admin for a new one."));
        }
        attempts.succeeded(client);
        return enter(secret, next, request, response);
    }

    @PostMapping("/sign-out")
    View signOut(HttpServletRequest request, HttpServletResponse response) {
        cookie.read(request).ifPresent(signIns::end);
        cookie.write(response, SignIns.newSecret());
        return pages.done("/sign-in", "You are signed out.");
    }

    /** Replaces the browser's earlier sign-in, if it has one. */
    View enter(Secret secret, String next, HttpServletRequest request, HttpServletResponse response) {
        cookie.read(request).ifPresent(signIns::end);
        cookie.write(response, secret);
        return pages.redirect(next);
    }

    Pages.Page page(String next) {
        return pages.page("sign-in").with("next", next).with("singleSignOn", singleSignOn);
    }
}
