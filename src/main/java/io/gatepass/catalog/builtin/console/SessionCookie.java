package io.gatepass.catalog.builtin.console;

import io.gatepass.common.Secret;
import io.gatepass.identity.SignIns;
import io.gatepass.store.Vault;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.security.web.csrf.CsrfToken;
import org.springframework.security.web.csrf.CsrfTokenRepository;
import org.springframework.security.web.csrf.DefaultCsrfToken;
import org.springframework.stereotype.Component;

/**
 * The cookie that names a sign-in. A browser gets one before it signs in, and another when it does. The token in its
 * forms is that cookie's signature, so any instance can check it and no other site can make one.
 */
@Component
final class SessionCookie implements CsrfTokenRepository {
    private static final String NAME = "gatepass_session";
    private static final Duration UNTIL_CLOSED = Duration.ofSeconds(-1);

    private final Site site;
    private final Vault vault;

    SessionCookie(Site site, Vault vault) {
        this.site = site;
        this.vault = vault;
    }

    Optional<Secret> read(HttpServletRequest request) {
        return site.cookie(request, NAME).map(Secret::new);
    }

    void write(HttpServletResponse response, Secret secret) {
        site.setCookie(response, NAME, secret.value(), UNTIL_CLOSED);
    }

    @Override
    public @Nullable CsrfToken loadToken(HttpServletRequest request) {
        return read(request).map(this::token).orElse(null);
    }

    @Override
    public CsrfToken generateToken(HttpServletRequest request) {
        Secret secret = SignIns.newSecret();
        request.setAttribute(NAME, secret);
        return token(secret);
    }

    /** Another site's POST comes without the cookie, and must not sign the user out by getting a new one. */
    @Override
    public void saveToken(@Nullable CsrfToken token, HttpServletRequest request, HttpServletResponse response) {
        if (request.getAttribute(NAME) instanceof Secret secret
                && request.getMethod().equals("GET")) {
            write(response, secret);
        }
    }

    private CsrfToken token(Secret secret) {
        return new DefaultCsrfToken(
                "X-CSRF-Token", "_csrf", vault.sign("form " + secret.value()).value());
    }
}
