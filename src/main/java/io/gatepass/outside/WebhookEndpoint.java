package io.gatepass.outside;

import io.gatepass.common.Secret;
import io.gatepass.settings.HttpSettings;
import io.gatepass.settings.Settings;
import java.net.URI;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where a webhook goes. Both the address and the headers may hold secrets, so only the host is ever shown. */
public record WebhookEndpoint(URI url, Map<String, String> headers, HttpSettings http) {
    private static final Pattern NAME = Pattern.compile("[\\w!#$%&'*+.^`|~-]+");
    private static final Pattern VALUE = Pattern.compile("[\\t -~]*");
    private static final Set<String> RESERVED =
            Set.of("connection", "content-length", "expect", "host", "transfer-encoding", "upgrade");

    /** Reads the prefix's URL and HEADERS. Null when there is no URL. */
    public static @Nullable WebhookEndpoint from(Settings in, String prefix) {
        URI url = in.secretUrl(prefix + "URL");
        Secret text = in.secret(prefix + "HEADERS");
        HttpSettings http = HttpSettings.from(in, prefix, in.duration("HTTP_CLIENT_TIMEOUT", "60s"));
        Map<String, String> headers = Map.of();
        try {
            headers = text == null ? headers : headers(text.value());
        } catch (IllegalArgumentException e) {
            in.problem(
                    prefix + "HEADERS",
                    e.getMessage() + " Write it like Header=X-Team,Value=api,Header=X-Env,Value=prod");
        }
        return url == null ? null : new WebhookEndpoint(url, headers, http);
    }

    /**
     * Throws a {@link Fault} unless the host answers, with any status, and is trusted. It asks for the root and sends
     * none of the headers, because some receivers start their work on any request to the webhook's own path.
     */
    public void check() {
        client(url.resolve("/")).call("HEAD", "").send();
    }

    Http client(URI base) {
        return new Http(
                new Http.Peer("The webhook", base, WebhookFault.WEBHOOK_UNREACHABLE, WebhookFault.WEBHOOK_UNTRUSTED),
                http);
    }

    public static boolean isHeaderValue(String value) {
        return VALUE.matcher(value).matches();
    }

    /** Parses {@code Header=A,Value=1, Header=B,Value=2}, where the first {@code Header=} may be left out. */
    static Map<String, String> headers(String text) {
        Map<String, String> headers = new LinkedHashMap<>();
        String[] entries = text.replaceFirst("^Header=", "").split(",\\s*Header=", -1);
        for (int i = 0; i < entries.length; i++) {
            String[] pair = entries[i].split(",\\s*Value=", -1);
            String name = pair[0].strip();
            if (pair.length != 2 || !NAME.matcher(name).matches() || !isHeaderValue(pair[1])) {
                throw new IllegalArgumentException(
                        "has an entry (number " + (i + 1) + ") that is not a header's name with one value in ASCII.");
            }
            if (RESERVED.contains(name.toLowerCase(Locale.ROOT))) {
                throw new IllegalArgumentException("sets " + name + ", which belongs to the HTTP client.");
            }
            headers.put(name, pair[1].strip());
        }
        return headers;
    }

    @Override
    public String toString() {
        return url.getHost() + (url.getPort() < 0 ? "" : ":" + url.getPort());
    }
}
