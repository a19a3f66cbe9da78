package io.gatepass.gateway;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a caller of an API must present.
 *
 * @param types what one subscription gets: all of these
 * @param keyPlacements where a key is accepted; consumers are told the first
 * @param obstacle why nothing can be issued, when there are no types; a sentence for the consumer
 * @param details the adapter's own notes, handed back to it in each {@link Access} and never shown
 */
public record Security(
        List<CredentialType> types,
        List<KeyPlacement> keyPlacements,
        @Nullable String tokenUrl,
        List<String> scopes,
        @Nullable String obstacle,
        Map<String, String> details) {

    public static Security apiKey(List<KeyPlacement> placements) {
        return new Security(List.of(CredentialType.API_KEY), List.copyOf(placements), null, List.of(), null, Map.of());
    }

    /** An API that is open, or protected in a way that Gatepass cannot issue for. */
    public static Security notIssuable(String obstacle) {
        return new Security(List.of(), List.of(), null, List.of(), obstacle, Map.of());
    }
}
