package io.gatepass.openapi;

import io.gatepass.common.Text;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A value of a JSON or YAML document, with its line. Numbers stay as they were written, so version 1.10 is not 1.1.
 * Asking for what is not there gives an absent node.
 */
record Node(
        int line,
        @Nullable String text,
        @Nullable Map<String, Node> map,
        @Nullable List<Node> list) {
    static final int MAX_DEPTH = 100;

    /** Bounds the memory for the values that are not {@link Part#DROPPED}. Real documents stay far below it. */
    static final int MAX_KEPT = 500_000;

    static Node scalar(int line, @Nullable String text) {
        return new Node(line, text, null, null);
    }

    static void put(Map<String, Node> map, String key, int line, Node value) {
        if (map.put(key, value) != null) {
            throw new InvalidDefinition(line, "'" + Text.line(key, 80) + "' appears twice. Keep one of them.");
        }
    }

    boolean isAbsent() {
        return text == null && map == null && list == null;
    }

    Node get(String key) {
        return fields().getOrDefault(key, scalar(line, null));
    }

    Map<String, Node> fields() {
        return map == null ? Map.of() : map;
    }

    List<Node> items() {
        return list == null ? List.of() : list;
    }

    /** The text without surrounding space, or an empty string when this is no scalar. */
    String word() {
        return text == null ? "" : text.strip();
    }

    @Nullable
    String wordOrNull() {
        return word().isEmpty() ? null : word();
    }
}
