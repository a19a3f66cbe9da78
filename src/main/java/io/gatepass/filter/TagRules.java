package io.gatepass.filter;

import io.gatepass.common.SyntaxError;
import io.gatepass.settings.Settings;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;

/** One gateway's filter, ignore-tags and choice of whether catalogs see its tags. */
public record TagRules(Predicate<Map<String, String>> filter, List<String> ignoreTags, boolean pushTags) {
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
                filter, in.list(prefix + "DISCOVERYIGNORETAGS"), in.flag(prefix + "PUSHTAGS", pushByDefault));
    }

    /** An ignore-tag beats the filter. A tag with several values has them joined with commas. */
    public boolean includes(Map<String, String> tags) {
        return ignoreTags.stream().noneMatch(tags::containsKey) && filter.test(tags);
    }

    /** The tags that catalogs show. Make them part of an API's revision, so that a change of this setting takes effect. */
    public Map<String, String> shown(Map<String, String> tags) {
        return pushTags ? new TreeMap<>(tags) : Map.of();
    }
}
