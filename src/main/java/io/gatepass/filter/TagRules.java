package io.gatepass.filter;

import io.gatepass.common.Hashes;
import io.gatepass.common.Json;
import io.gatepass.common.SyntaxError;
import io.gatepass.settings.Settings;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;

/**
 * One gateway's filter, ignore-tags and choice of whether catalogs see its tags.
 *
 * @param expression the filter as it was written
 */
public record TagRules(
        String expression, Predicate<Map<String, String>> filter, List<String> ignoreTags, boolean pushTags) {
    /** Reads the prefix's FILTER, DISCOVERYIGNORETAGS and PUSHTAGS. */
    public static TagRules from(Settings in, String prefix, boolean pushByDefault) {
        String text = in.text(prefix + "FILTER", "");
        Predicate<Map<String, String>> filter = tags -> true;
        try {
            filter = text.isEmpty() ? filter : FilterParser.parse(text);
        } catch (SyntaxError e) {
            in.problem(
                    prefix + "FILTER", e.describe(text) + " Write it like tag.Env == \"prod\" && tag.Public.Exists()");
        }
        return new TagRules(
                text, filter, in.list(prefix + "DISCOVERYIGNORETAGS"), in.flag(prefix + "PUSHTAGS", pushByDefault));
    }

    /** An ignore-tag beats the filter. A tag with several values has them joined with commas. */
    public boolean includes(Map<String, String> tags) {
        return ignoreTags.stream().noneMatch(tags::containsKey) && filter.test(tags);
    }

    /** The tags that catalogs show. Make them part of an API's revision, so that a change of this setting takes effect. */
    public Map<String, String> shown(Map<String, String> tags) {
        return pushTags ? new TreeMap<>(tags) : Map.of();
    }

    /** Changes with the rules, for a gateway that learns an API's tags only by reading its whole definition. */
    public String fingerprint() {
        return Hashes.hex(Json.write(List.of(expression, ignoreTags, pushTags))).substring(0, 8);
    }
}
