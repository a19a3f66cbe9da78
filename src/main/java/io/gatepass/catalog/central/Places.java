package io.gatepass.catalog.central;

import io.gatepass.discovery.Api;
import io.gatepass.outside.Fault;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;
import tools.jackson.databind.JsonNode;

/** Finds where an API is in Central, or where it belongs. New names follow from the API, so a repeated create cannot duplicate. */
@Component
@ConditionalOnBean(CentralSettings.class)
final class Places {
    private static final int MAX_SERVICE_NAME = 64;
    private static final int MAX_NAME = 100;

    /** The vendor's agent of 2022 left an instance for each revision. The one we took over goes first, then the newest. */
    private static final Comparator<JsonNode> CURRENT_FIRST = Comparator.comparing((JsonNode instance) ->
                    !Resources.detail(instance, ApiLookup.GATEWAY).isEmpty())
            .thenComparing(
                    instance -> instance.at("/metadata/audit/createTimestamp").asString(""))
            .thenComparing(instance -> Resources.name(instance).length())
            .thenComparing(Resources::name)
            .reversed();

    private final ApiServer server;
    private final Inventory inventory;
    private final ApiLookup lookup;

    /**
     * @param instances those that exist, starting with the one that the publication names
     * @param revision the one that the first instance has
     */
    record Place(Publication publication, List<JsonNode> instances, Optional<JsonNode> revision) {}

    Places(ApiServer server, Inventory inventory, ApiLookup lookup) {
        this.server = server;
        this.inventory = inventory;
        this.lookup = lookup;
    }

    Place of(Api api) {
        List<JsonNode> listed = inventory.instances(api).stream()
                .flatMap(name -> server.read(Resources.INSTANCES, name).stream())
                .filter(instance -> lookup.standsFor(instance, api))
                .sorted(CURRENT_FIRST)
                .toList();
        if (!listed.isEmpty()) {
            return around(api, listed);
        }
        String service = service(api);
        for (String name :
                List.of(Publication.stem(service, api), Resources.legalName(service + " " + api.id(), MAX_NAME))) {
            Optional<JsonNode> instance = server.read(Resources.INSTANCES, name);
            if (instance.isEmpty()) {
                return new Place(new Publication(api, service, name), List.of(), Optional.empty());
            }
            if (lookup.standsFor(instance.get(), api)) {
                return around(api, List.of(instance.get()));
            }
        }
        throw Fault.refusal(
                CentralFault.CENTRAL_MALFORMED,
                "The instance " + Publication.stem(service, api) + " belongs to another API.");
    }

    /** False for a service that holds this API's revisions but was made by hand or for another API. */
    static boolean isServiceOf(JsonNode service, Api api) {
        return ApiLookup.candidates(service, api.gateway())
                .anyMatch(ref -> ref.externalId().equals(api.ref().externalId()));
    }

    static String revisionOf(JsonNode instance) {
        return instance.at("/spec/apiServiceRevision").asString("");
    }

    static String serviceOf(JsonNode revision) {
        return revision.at("/spec/apiService").asString("");
    }

    private Place around(Api api, List<JsonNode> instances) {
        JsonNode current = instances.get(0);
        Optional<JsonNode> revision = Optional.of(revisionOf(current))
                .filter(name -> !name.isEmpty())
                .flatMap(name -> server.read(Resources.REVISIONS, name));
        String service =
                revision.map(Places::serviceOf).filter(name -> !name.isEmpty()).orElseGet(() -> service(api));
        return new Place(new Publication(api, service, Resources.name(current)), instances, revision);
    }

    private String service(Api api) {
        return inventory.services(api).stream()
                .filter(name -> !name.isEmpty())
                .min(Comparator.naturalOrder())
                .orElseGet(() ->
                        Resources.legalName(api.gateway() + "-" + api.ref().externalId(), MAX_SERVICE_NAME));
    }
}
