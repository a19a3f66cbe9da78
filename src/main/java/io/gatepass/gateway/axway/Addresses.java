package io.gatepass.gateway.axway;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.net.URLEncoder;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Finds where consumers call a frontend API. */
final class Addresses {
    private final Manager manager;
    private final @Nullable URI trafficUrl;

    Addresses(Manager manager, @Nullable URI trafficUrl) {
        this.manager = manager;
        this.trafficUrl = trafficUrl;
    }

    /** The entry is the API's page in API Manager's catalog, or a missing node. */
    List<String> of(JsonNode proxy, JsonNode entry) {
        String path = Fields.first(entry, "resourcePath").orElse(Fields.text(proxy, "path"));
        return hosts(proxy, entry).stream()
                .map(host -> (host.replaceAll("/+$", "") + path).replaceAll("/+$", ""))
                .distinct()
                .toList();
    }

    /** The query that tells this API from others on the same path, or nothing. */
    String routing(JsonNode proxy) {
        return Fields.first(proxy, "apiRoutingKey")
                .map(key -> {
                    String location =
                            Fields.first(config(), "apiRoutingKeyLocation").orElse("query|v");
                    return location.startsWith("query|")
                            ? "?" + encode(location.substring("query|".length())) + "=" + encode(key)
                            : "";
                })
                .orElse("");
    }

    private List<String> hosts(JsonNode proxy, JsonNode entry) {
        if (trafficUrl != null) {
            return List.of(trafficUrl.toString());
        }
        List<String> listed = Stream.concat(entry.path("basePaths").valueStream(), Stream.of(entry.path("basePath")))
                .filter(JsonNode::isString)
                .map(JsonNode::asString)
                .filter(url -> url.matches("https?://\\S+"))
                .toList();
        if (!listed.isEmpty()) {
            return listed;
        }
        return Fields.first(proxy, "vhost")
                .or(() -> Fields.first(
                        new Organizations(manager).read(Fields.text(proxy, "organizationId")), "virtualHost"))
                .or(() -> Fields.first(config(), "apiDefaultVirtualHost"))
                .map(host -> List.of("https://" + host))
                .orElse(List.of());
    }

    private JsonNode config() {
        return manager.get("/config").send(403).jsonIfAny();
    }

    private static String encode(String text) {
        return URLEncoder.encode(text, UTF_8);
    }
}
