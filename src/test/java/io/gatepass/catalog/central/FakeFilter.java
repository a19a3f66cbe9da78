package io.gatepass.catalog.central;

import java.util.List;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** The RSQL of Central's lists: == and != on dotted paths, joined by ; (and) and , (or). */
final class FakeFilter {
    private static final Pattern COMPARISON =
            Pattern.compile("([\\w.-]+)(==|!=)(?:\"((?:[^\"\\\\]|\\\\.)*)\"|([^\\s\"'();,=!<>]+))([;,](?!$)|$)");

    private FakeFilter() {}

    static Predicate<JsonNode> parse(String query) {
        if (query == null || query.isEmpty()) {
            return item -> true;
        }
        Predicate<JsonNode> any = item -> false;
        Predicate<JsonNode> all = item -> true;
        Matcher next = COMPARISON.matcher(query);
        for (int at = 0; at < query.length(); at = next.end()) {
            FakeRefusal.unless(next.region(at, query.length()).lookingAt(), "Invalid query: " + query);
            all = all.and(comparison(next));
            if (!next.group(5).equals(";")) {
                any = any.or(all);
                all = item -> true;
            }
        }
        return any;
    }

    /** The fields that a filter compares. */
    static List<String> fields(String query) {
        return COMPARISON.matcher(query).results().map(found -> found.group(1)).toList();
    }

    static Stream<String> values(JsonNode item, String path) {
        Stream<JsonNode> nodes = Stream.of(item);
        for (String field : path.split("\\.", -1)) {
            nodes = nodes.map(node -> node.path(field))
                    .flatMap(node -> node.isArray() ? node.valueStream() : Stream.of(node));
        }
        return nodes.filter(JsonNode::isValueNode).map(JsonNode::asString);
    }

    private static Predicate<JsonNode> comparison(MatchResult found) {
        String path = found.group(1);
        boolean equal = found.group(2).equals("==");
        String value = found.group(3) == null ? found.group(4) : found.group(3).replaceAll("\\\\(.)", "$1");
        return item -> values(item, path).anyMatch(value::equals) == equal;
    }
}
