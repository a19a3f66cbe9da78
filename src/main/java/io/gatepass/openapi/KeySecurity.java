package io.gatepass.openapi;

import io.gatepass.common.Text;
import io.gatepass.gateway.KeyPlacement;
import io.gatepass.gateway.Security;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds where a document's operations take an API key. */
final class KeySecurity {
    private static final Pattern HEADER_NAME = Pattern.compile("[\\w!#$%&'*+.^`|~-]{1,200}");
    private static final Pattern QUERY_NAME = Pattern.compile("\\P{Cc}{1,200}");
    private static final Pattern SIBLING = Pattern.compile("#/(?:components/securitySchemes|securityDefinitions)/(.+)");
    private static final int MAX_REFS = 10;

    private KeySecurity() {}

    static Security of(Node root, Node schemes) {
        Set<KeyPlacement> placements = new LinkedHashSet<>();
        String obstacle = "This API is open: it needs no credential.";
        for (Map<String, Node> requirement : requirements(root, schemes)) {
            List<Node> needed = requirement.entrySet().stream()
                    .map(use -> scheme(schemes, use.getKey(), use.getValue().line()))
                    .toList();
            Optional<KeyPlacement> key = needed.size() == 1 ? placement(needed.get(0)) : Optional.empty();
            key.ifPresent(placements::add);
            if (needed.stream().anyMatch(scheme -> !scheme.get("$ref").isAbsent())) {
                obstacle = "This API's security scheme is behind a $ref that Gatepass does not follow.";
            } else if (!needed.isEmpty()) {
                obstacle = "This API needs something other than one API key in a header or query parameter.";
            }
        }
        return placements.isEmpty() ? Security.notIssuable(obstacle) : Security.apiKey(List.copyOf(placements));
    }

    /** Each is one way in, and names the schemes that it needs together. */
    private static List<Map<String, Node>> requirements(Node root, Node schemes) {
        Stream<Node> ofOperations = root.get("paths").fields().values().stream()
                .flatMap(path -> path.fields().entrySet().stream())
                .filter(field -> Part.isMethod(field.getKey()))
                .map(operation -> operation.getValue().get("security"));
        List<Node> lists = Stream.concat(Stream.of(root.get("security")), ofOperations)
                .filter(list -> !list.isAbsent())
                .toList();
        if (lists.isEmpty()) {
            // Authors often declare a scheme and leave out the line that applies it.
            return schemes.fields().entrySet().stream()
                    .map(scheme -> Map.of(scheme.getKey(), scheme.getValue()))
                    .toList();
        }
        for (Node list : lists) {
            if (list.list() == null || list.items().stream().anyMatch(item -> item.map() == null)) {
                throw new InvalidDefinition(
                        list.line(), "'security' is not a list of requirements. Write it like [{\"apiKey\": []}].");
            }
        }
        return lists.stream()
                .flatMap(list -> list.items().stream())
                .map(Node::fields)
                .toList();
    }

    private static Node scheme(Node schemes, String name, int usedAt) {
        Node scheme = schemes.get("$ref").text() == null ? schemes.get(name) : schemes;
        for (int refs = 0; refs < MAX_REFS; refs++) {
            Matcher sibling = SIBLING.matcher(scheme.get("$ref").word());
            if (sibling.matches()) {
                scheme = schemes.get(sibling.group(1).replace("~1", "/").replace("~0", "~"));
            }
        }
        if (scheme.map() == null) {
            throw new InvalidDefinition(
                    usedAt,
                    "the security scheme '" + Text.line(name, 80)
                            + "' is not defined. Add it to components.securitySchemes (in OpenAPI 2, securityDefinitions).");
        }
        return scheme;
    }

    private static Optional<KeyPlacement> placement(Node scheme) {
        String in = scheme.get("in").word().toLowerCase(Locale.ROOT);
        if (!scheme.get("type").word().equalsIgnoreCase("apiKey") || in.equals("cookie")) {
            return Optional.empty();
        }
        boolean header = in.equals("header");
        if (!header && !in.equals("query")) {
            throw new InvalidDefinition(
                    scheme.get("in").line(), "the API key's 'in' is missing or unknown. Use header or query.");
        }
        Node name = scheme.get("name");
        if (!(header ? HEADER_NAME : QUERY_NAME).matcher(name.word()).matches()) {
            throw new InvalidDefinition(
                    name.line(), "the API key's 'name' is missing or cannot be sent. Use one like X-API-Key.");
        }
        return Optional.of(header ? KeyPlacement.header(name.word()) : KeyPlacement.query(name.word()));
    }
}
