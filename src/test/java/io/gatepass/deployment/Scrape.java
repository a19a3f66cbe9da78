package io.gatepass.deployment;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The series of a real scrape, with what Prometheus adds, to hold queries against. */
final class Scrape {
    private static final Pattern SAMPLE = Pattern.compile("(?m)^(\\w+)(?:\\{(.*)})? ");
    private static final Pattern LABEL = Pattern.compile("(\\w+)(=~|!~|!=|=)\"([^\"]*)\"");
    private static final Pattern GROUPING = Pattern.compile("\\b(?:by|on|without|ignoring) \\(([^)]*)\\)");
    private static final Pattern NO_METRIC =
            Pattern.compile("\\[[^]]*]|\\w+\\(|\\b(and|or|unless|offset|sum|min|max|count)\\b");
    private static final Pattern SELECTOR = Pattern.compile("\\b([a-zA-Z_]\\w*)(?:\\{([^}]*)})?");
    private static final Pattern PLACEHOLDER = Pattern.compile("\\{\\{ ?(?:\\$labels\\.)?(\\w+) ?}}");
    private static final Set<String> OF_THE_TARGET = Set.of("job", "instance");

    private final Map<String, Map<String, Set<String>>> metrics = new HashMap<>(Map.of("up", Map.of()));

    Scrape(String text) {
        for (MatchResult sample : all(SAMPLE, text)) {
            var labels = metrics.computeIfAbsent(sample.group(1), name -> new HashMap<>());
            for (MatchResult label : all(LABEL, sample.group(2))) {
                labels.computeIfAbsent(label.group(1), name -> new HashSet<>()).add(label.group(3));
            }
        }
    }

    /** Each metric, label and label value that the query names and the scrape lacks, and each label that its caption would lack. */
    List<String> missing(String query, String caption) {
        List<String> missing = new ArrayList<>();
        Set<String> labels = new HashSet<>(OF_THE_TARGET);
        String selectors =
                NO_METRIC.matcher(GROUPING.matcher(query).replaceAll(" ")).replaceAll(" ");
        for (MatchResult selector : all(SELECTOR, selectors)) {
            Map<String, Set<String>> known = metrics.get(selector.group(1));
            if (known == null) {
                missing.add(selector.group(1));
            } else {
                labels.addAll(known.keySet());
                all(LABEL, selector.group(2)).forEach(matcher -> missing.addAll(unmatched(matcher, known)));
            }
        }
        List<String> grouped = all(GROUPING, query).stream()
                .flatMap(grouping -> Stream.of(grouping.group(1).split(", ")))
                .toList();
        grouped.stream().filter(label -> !labels.contains(label)).forEach(missing::add);
        if (query.contains(" by (")) {
            labels.retainAll(grouped);
        }
        all(PLACEHOLDER, caption).stream()
                .map(name -> name.group(1))
                .filter(label -> !labels.contains(label))
                .forEach(missing::add);
        return missing;
    }

    private static List<String> unmatched(MatchResult matcher, Map<String, Set<String>> known) {
        String label = matcher.group(1);
        return Stream.of(matcher.group(3).split("\\|"))
                .filter(value -> !OF_THE_TARGET.contains(label)
                        && !known.getOrDefault(label, Set.of()).contains(value))
                .map(value -> label + "=" + value)
                .toList();
    }

    private static List<MatchResult> all(Pattern pattern, String text) {
        return text == null ? List.of() : pattern.matcher(text).results().toList();
    }
}
