package io.gatepass.gateway.azure;

import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Cuts lists into pages, and applies the {@code $filter} forms that Azure documents. */
final class FakePages {
    private static final Pattern EQUALS = Pattern.compile("([\\w/]+) eq (?:'((?:[^']|'')*)'|(true|false))");
    private static final Pattern STARTS = Pattern.compile("startswith\\(([\\w/]+), ?'((?:[^']|'')*)'\\)");

    volatile int size = 100;

    /** Where each {@code nextLink} leads. */
    volatile String origin;

    FakeReply of(FakeCall call, Stream<Map<String, Object>> items, String... filterable) {
        Map<String, String> query = call.query();
        List<Map<String, Object>> all =
                items.filter(filter(query.get("$filter"), List.of(filterable))).toList();
        int from = Math.min(all.size(), Integer.parseInt(query.getOrDefault("$skip", "0")));
        int to = Math.min(all.size(), from + Math.min(size, Integer.parseInt(query.getOrDefault("$top", "1000"))));
        String next = origin + call.uri().toString().replaceAll("&%24skip=\\d+", "") + "&%24skip=" + to;
        return FakeReply.json(
                200,
                Map.of("value", all.subList(from, to), "count", all.size(), "nextLink", to < all.size() ? next : ""));
    }

    private static Predicate<Map<String, Object>> filter(String expression, List<String> filterable) {
        if (expression == null) {
            return item -> true;
        }
        return Stream.of(expression.split(" and "))
                .map(term -> term(term, filterable))
                .reduce(Predicate::and)
                .orElseThrow();
    }

    private static Predicate<Map<String, Object>> term(String term, List<String> filterable) {
        boolean prefix = term.startsWith("startswith");
        Matcher parts = (prefix ? STARTS : EQUALS).matcher(term);
        if (!parts.matches() || !filterable.contains(parts.group(1).replace("properties/", ""))) {
            throw FakeReply.invalid("$filter", "Invalid filter clause specified: " + term)
                    .thrown();
        }
        String field = parts.group(1).replace("properties/", "");
        String wanted = parts.group(2) == null ? parts.group(3) : parts.group(2).replace("''", "'");
        return item -> {
            String value = String.valueOf(
                    field.equals("name") ? item.get("name") : ((Map<?, ?>) item.get("properties")).get(field));
            return prefix
                    ? value.startsWith(wanted)
                    : value.replace(FakeService.ID, "").equalsIgnoreCase(wanted.replace(FakeService.ID, ""));
        };
    }
}
