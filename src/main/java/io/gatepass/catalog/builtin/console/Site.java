package io.gatepass.catalog.builtin.console;

import io.gatepass.settings.ServerSettings;
import io.gatepass.store.Vault;
import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.net.URI;
import java.time.Duration;
import java.util.Optional;
import java.util.regex.Pattern;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseCookie;
import org.springframework.stereotype.Component;
import org.springframework.web.util.WebUtils;

/** Where the browser sees the console, which decides its links, redirects and cookies. */
@Component
final class Site {
    private static final Pattern OWN_PATH = Pattern.compile("/(?!/)[\\w/.?=&%+*~-]{0,1000}");

    private final String base;
    private final boolean secure;
    private final Vault vault;

    Site(ServerSettings server, Vault vault) {
        this.vault = vault;
        URI url = URI.create(server.publicUrl());
        this.base = url.getRawPath();
        this.secure = "https".equalsIgnoreCase(url.getScheme());
    }

    /** What a proxy puts before every path: that of GATEPASS_PUBLIC_URL, and so usually nothing. */
    String base() {
        return base;
    }

    /** The start page in place of a path that could lead out of the console. */
    static String ownPath(String path) {
        return OWN_PATH.matcher(path).matches() ? path : "/";
    }

    void redirect(HttpServletResponse response, String path) {
        response.setStatus(HttpStatus.SEE_OTHER.value());
        response.setHeader(HttpHeaders.LOCATION, base + ownPath(path));
    }

    Optional<String> cookie(HttpServletRequest request, String name) {
        return Optional.ofNullable(WebUtils.getCookie(request, name))
                .map(Cookie::getValue)
                .filter(value -> !value.isEmpty());
    }

    /** An age of zero deletes it, and a negative one keeps it until the browser closes. */
    void setCookie(HttpServletResponse response, String name, String value, Duration age) {
        response.addHeader(
                HttpHeaders.SET_COOKIE,
                ResponseCookie.from(name, value)
                        .path(base + "/")
                        .httpOnly(true)
                        .secure(secure)
                        .sameSite("Lax")
                        .maxAge(age)
                        .build()
                        .toString());
    }

    /** A cookie that the browser can neither read nor forge. */
    void seal(HttpServletResponse response, String name, String text, Duration age) {
        setCookie(response, name, vault.seal(text, name), age);
    }

    /** Reads such a cookie and deletes it. */
    Optional<String> takeSealed(HttpServletRequest request, HttpServletResponse response, String name) {
        Optional<String> cookie = cookie(request, name);
        cookie.ifPresent(value -> setCookie(response, name, "", Duration.ZERO));
        return cookie.flatMap(value -> vault.open(value, name));
    }
}
