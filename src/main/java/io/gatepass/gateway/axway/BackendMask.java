package io.gatepass.gateway.axway;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;

/** Replaces the addresses of an API's backends with the gateway's, wherever an imported text still names them. */
final class BackendMask {
    private static final Pattern ORIGIN =
            Pattern.compile("(?i)https?://(?:[^/@\\s]*@)?(\\[[^\\]]+]|[^/:?#\\s]+)(:\\d+)?");
    private static final String NOWHERE = "https://gateway.invalid";

    private final List<Pattern> backends;
    private final String endpoint;

    BackendMask(JsonNode proxy, List<String> endpoints) {
        this.endpoint = endpoints.isEmpty() ? NOWHERE : endpoints.get(0);
        this.backends = proxy.path("serviceProfiles")
                .valueStream()
                .map(profile -> ORIGIN.matcher(Fields.text(profile, "basePath")))
                .filter(Matcher::lookingAt)
                .map(BackendMask::pattern)
                .toList();
    }

    /** The address to show in place of a backend's. */
    String endpoint() {
        return endpoint;
    }

    /** For a host and port without a scheme. */
    boolean isBackend(String host) {
        return backends.stream()
                .anyMatch(backend -> backend.matcher("https://" + host).matches());
    }

    String apply(String text) {
        Matcher gateway = ORIGIN.matcher(endpoint);
        String origin = Matcher.quoteReplacement(gateway.lookingAt() ? gateway.group() : NOWHERE);
        String masked = text;
        for (Pattern backend : backends) {
            masked = backend.matcher(masked).replaceAll(origin);
        }
        return masked;
    }

    /** Another port of the same host is left alone: it may be the gateway's own. */
    private static Pattern pattern(Matcher origin) {
        String port = origin.group(2);
        String ports = port == null || port.matches(":(80|443)") ? "(:80|:443)?" : port;
        return Pattern.compile(
                "(?i)https?://(?:[\\w.%:~!$&*+=-]+@)?" + Pattern.quote(origin.group(1)) + ports + "(?![\\w-]|[.:]\\w)");
    }
}
