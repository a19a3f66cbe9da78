package io.gatepass.settings;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.gatepass.common.Secret;
import java.net.URLDecoder;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How one outside system is reached. Every system has the same variables under its own prefix.
 *
 * @param timeout for a whole call, from connecting to the reply's last byte
 */
public record HttpSettings(Duration timeout, @Nullable Proxy proxy, Tls tls) {
    /** An HTTP proxy. The user name and the password are both set or both null. */
    public record Proxy(
            String host,
            int port,
            @Nullable String username,
            @Nullable Secret password) {}

    /** Reads the prefix's CLIENTTIMEOUT, PROXYURL and SSL_ variables. */
    public static HttpSettings from(Settings in, String prefix, String defaultTimeout) {
        return from(in, prefix, in.duration(prefix + "CLIENTTIMEOUT", defaultTimeout));
    }

    /** For a system whose timeout has another name. */
    public static HttpSettings from(Settings in, String prefix, Duration timeout) {
        return new HttpSettings(timeout, proxy(in, prefix + "PROXYURL"), Tls.from(in, prefix));
    }

    private static @Nullable Proxy proxy(Settings in, String name) {
        Secret text = in.secret(name);
        if (text == null) {
            return null;
        }
        Matcher url = Pattern.compile(
                        "(?i)http://(?:([^:]*)(?::(.*))?@)?([\\w.-]+|\\[[\\p{XDigit}:]+])(?::(\\d{1,5}))?/?")
                .matcher(text.value());
        if (!url.matches() || (url.group(4) != null && Integer.parseInt(url.group(4)) > 65_535)) {
            in.problem(
                    name, "is not an HTTP proxy's address. Write it like http://user:password@proxy.example.com:3128.");
            return null;
        }
        boolean signsIn = url.group(1) != null;
        return new Proxy(
                url.group(3),
                url.group(4) == null ? 80 : Integer.parseInt(url.group(4)),
                signsIn ? decode(url.group(1)) : null,
                signsIn ? new Secret(decode(requireNonNullElse(url.group(2), ""))) : null);
    }

    /** Decodes a login that is part of an address. A percent sign that starts no escape stands for itself. */
    public static String decode(String text) {
        return URLDecoder.decode(text.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), UTF_8);
    }
}
