package io.gatepass.catalog.central;

import io.gatepass.discovery.Api;
import io.gatepass.discovery.Apis;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;
import tools.jackson.databind.JsonNode;

/** Takes an excluded or gone API out of Central. Deletions cascade there, so nothing goes while something else needs it. */
@Component
@ConditionalOnBean(CentralSettings.class)
final class Retirement {
    private final ApiServer server;
    private final Places places;
    private final ApiLookup lookup;
    private final Apis apis;

    Retirement(ApiServer server, Places places, ApiLookup lookup, Apis apis) {
        this.server = server;
        this.places = places;
        this.lookup = lookup;
        this.apis = apis;
    }

    /** Whether nothing of the API is left. */
    boolean retire(Api api, CentralProtocol protocol) {
        Places.Place place = places.of(api);
        String service = place.publication().service();
        boolean left = false;
        for (JsonNode instance : place.instances()) {
            String name = Resources.name(instance);
            if (!Resources.isDeleting(instance)
                    && protocol.retire(new Publication(api, service, name))
                    && isUnchanged(api)) {
                server.delete(Resources.INSTANCES, name);
            }
            left |= server.read(Resources.INSTANCES, name).isPresent();
        }
        if (!left) {
            server.read(Resources.SERVICES, service)
                    .filter(found -> !Resources.isDeleting(found))
                    .ifPresent(found -> tidy(found, api));
        }
        return !left;
    }

    private boolean isUnchanged(Api api) {
        return apis.get(api.id()).status() == api.status();
    }

    private void tidy(JsonNode service, Api api) {
        String name = Resources.name(service);
        List<JsonNode> revisions = server.list(Resources.REVISIONS, "metadata.references.name==" + name).stream()
                .filter(revision -> Places.serviceOf(revision).equals(name))
                .toList();
        Set<String> used = server.list(Resources.INSTANCES).stream()
                .map(Places::revisionOf)
                .collect(Collectors.toSet());
        List<String> unused = revisions.stream()
                .filter(revision -> !used.contains(Resources.name(revision)) && lookup.standsFor(revision, api))
                .map(Resources::name)
                .toList();
        boolean needed = revisions.stream().map(Resources::name).anyMatch(used::contains)
                || !apis.publishedStages(api).isEmpty();
        if (!needed && Places.isServiceOf(service, api)) {
            server.delete(Resources.SERVICES, name);
        } else {
            unused.forEach(revision -> server.delete(Resources.REVISIONS, revision));
        }
    }
}
