package io.gatepass.gateway;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One callable thing on a gateway, as consumers may see it. Nothing here reveals a backend.
 *
 * @param revision any text that changes whenever the rest may have changed, and is cheaper to learn
 * @param tags the tags to show in catalogs
 */
public record DiscoveredApi(
        ApiRef ref,
        String revision,
        String name,
        @Nullable String version,
        @Nullable String description,
        List<String> endpoints,
        Security security,
        Map<String, String> tags,
        @Nullable Definition definition) {}
