package io.gatepass.openapi;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The addresses that a document gives for its API. A relative one is left out: nobody could call it. */
final class Endpoints {
    private static final int MAX_COUNT = 50;
    private static final int MAX_LENGTH = 2000;
    private static final Pattern VARIABLE = Pattern.compile("\\{([^{}]*)}");
    private static final Pattern ABSOLUTE = Pattern.compile("(?i)https?://[^/\\s\\p{Cc}][^\\s\\p{Cc}]*");

    private Endpoints() {}

    static List<String> ofServers(Node root) {
        return usable(root.get("servers").items().stream()
                .filter(server -> server.get("url").word().length() <= MAX_LENGTH)
                .map(Endpoints::withDefaults));
    }

    static List<String> ofHost(Node root) {
        String host = root.get("host").word();
        String basePath = root.get("basePath").word();
        String path = basePath.isEmpty() || basePath.startsWith("/") ? basePath : "/" + basePath;
        List<Node> schemes = root.get("schemes").items();
        return usable((schemes.isEmpty() ? Stream.of("https") : schemes.stream().map(Node::word))
                .limit(MAX_COUNT)
                .map(scheme -> scheme + "://" + host + path));
    }

    private static String withDefaults(Node server) {
        return VARIABLE.matcher(server.get("url").word()).replaceAll(variable -> {
            String value = server.get("variables")
                    .get(variable.group(1))
                    .get("default")
                    .text();
            return Matcher.quoteReplacement(value == null || value.length() > MAX_LENGTH ? variable.group() : value);
        });
    }

    private static List<String> usable(Stream<String> addresses) {
        return addresses
                .filter(address -> address.length() <= MAX_LENGTH
                        && ABSOLUTE.matcher(address).matches())
                .map(address -> address.replaceAll("/+$", ""))
                .distinct()
                .limit(MAX_COUNT)
                .toList();
    }
}
