package io.gatepass.validation.wso2;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * An API of API Manager.
 *
 * @param context its segments, with the version
 * @param operations most specific first; null after an event, which says that they may have changed but not how
 * @param changedAt the time of that event
 */
record ManagedApi(
        int id,
        String uuid,
        List<String> context,
        String version,
        boolean isDefault,
        String status,
        String policy,
        @Nullable List<Operation> operations,
        long changedAt) {
    /** What a call to any path of an API without operations is. */
    private static final Operation ANY = new Operation("", List.of(), Set.of(), "");

    /** A * at the end of the pattern takes any rest of the path. */
    record Operation(String method, List<Segment> pattern, Set<String> scopes, String policy) {
        static Operation of(JsonNode json) {
            return new Operation(
                    Rows.text(json, "httpMethod").toUpperCase(Locale.ROOT),
                    segments(Rows.text(json, "urlPattern").replaceFirst("\\{?\\?.*", "")).stream()
                            .map(Segment::of)
                            .toList(),
                    json.path("scopes")
                            .valueStream()
                            .map(scope -> scope.asString(""))
                            .collect(Collectors.toSet()),
                    Rows.text(json, "throttlingPolicy"));
        }

        boolean matches(List<String> path) {
            for (int i = 0; i < pattern.size(); i++) {
                if (pattern.get(i).isRest() && i == pattern.size() - 1) {
                    return true;
                }
                if (i == path.size() || !pattern.get(i).matches(path.get(i))) {
                    return false;
                }
            }
            return path.size() == pattern.size();
        }

        /** Sorts a literal before a variable before an exact end before a wildcard, segment by segment. */
        String rank() {
            return pattern.stream()
                    .map(segment -> segment.isRest()
                            ? "4"
                            : segment.parts().size() == 1
                                    ? "0"
                                    : String.join("", segment.parts()).isEmpty() ? "2" : "1")
                    .collect(Collectors.joining());
        }
    }

    /** The literal parts of one segment, between which anything may stand. */
    record Segment(List<String> parts, boolean isRest) {
        static Segment of(String text) {
            return new Segment(List.of(text.split("\\{[^}]*}|\\*", -1)), text.equals("*"));
        }

        boolean matches(String value) {
            if (parts.size() == 1) {
                return parts.get(0).equals(value);
            }
            int at = value.startsWith(parts.get(0)) ? parts.get(0).length() : -1;
            for (int i = 1; at >= 0 && i < parts.size() - 1; i++) {
                int found = value.indexOf(parts.get(i), at);
                at = found < 0 ? -1 : found + parts.get(i).length();
            }
            String last = parts.get(parts.size() - 1);
            return at >= 0 && value.length() - at >= last.length() && value.endsWith(last);
        }
    }

    static ManagedApi ofRow(JsonNode json) {
        JsonNode mappings = json.has("urlMappings") ? json.path("urlMappings") : json.path("urlMaping");
        return new ManagedApi(
                Rows.number(json, "apiId"),
                Rows.text(json, "uuid"),
                segments(Rows.text(json, "context")),
                Rows.text(json, "version"),
                json.path("isDefaultVersion").asBoolean(false),
                Rows.text(json, "status"),
                Rows.text(json, "policy"),
                mappings.valueStream()
                        .map(Operation::of)
                        .sorted(Comparator.comparing(Operation::rank))
                        .toList(),
                0);
    }

    static List<String> segments(String path) {
        return Arrays.stream(path.split("/", -1))
                .filter(segment -> !segment.isEmpty())
                .toList();
    }

    /** API Manager 3.2 tells a status in events only, so a row without one leaves the known one. */
    ManagedApi withStatusOf(@Nullable ManagedApi known, boolean always) {
        return known == null || known.status.isEmpty() || !(always || status.isEmpty())
                ? this
                : new ManagedApi(id, uuid, context, version, isDefault, known.status, policy, operations, changedAt);
    }

    boolean isBlocked() {
        return status.equals("BLOCKED");
    }

    /** The contexts that it answers at: the default version also does without its version. */
    List<List<String>> contexts() {
        int at = context.lastIndexOf(version);
        return !isDefault || at < 0 || context.size() < 2
                ? List.of(context)
                : List.of(
                        context,
                        Stream.concat(
                                        context.stream().limit(at),
                                        context.stream().skip(at + 1L))
                                .toList());
    }

    /** Null when the API has operations and none fits. HEAD is judged like GET unless it has one of its own. */
    @Nullable
    Operation operation(String method, List<String> path) {
        List<Operation> all = requireNonNull(operations);
        for (Operation operation : all) {
            if (operation.method().equals(method) && operation.matches(path)) {
                return operation;
            }
        }
        return all.isEmpty() ? ANY : method.equals("HEAD") ? operation("GET", path) : null;
    }
}
