package io.gatepass.gateway.axway;

import io.gatepass.common.Hashes;
import io.gatepass.gateway.ApiRef;
import io.gatepass.gateway.CredentialType;
import io.gatepass.gateway.Holding;
import io.gatepass.gateway.Installation;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * Lists this installation's credentials. API Manager lists credentials only by application, and ours may be in any, so
 * each application costs two calls, and a third if it holds one of ours.
 */
final class Inventory {
    private final Applications applications;
    private final Installation installation;

    Inventory(Applications applications, Installation installation) {
        this.applications = applications;
        this.installation = installation;
    }

    List<Holding> read() {
        return applications.all().stream()
                .flatMap(application -> in(application).stream())
                .toList();
    }

    private List<Holding> in(JsonNode application) {
        String id = Fields.id(application);
        List<JsonNode> keys = ours(id, CredentialKind.KEY, installation.keyPrefix());
        List<JsonNode> clients = ours(id, CredentialKind.CLIENT, installation.prefix());
        if (keys.isEmpty() && clients.isEmpty()) {
            return List.of();
        }
        List<JsonNode> accesses = applications.list(id, "apis");
        var place = new Place(
                id,
                !Fields.isDisabled(application) && accesses.stream().noneMatch(Fields::isDisabled),
                accesses.stream()
                        .map(access -> ApiRef.of(Fields.text(access, "apiId")))
                        .collect(Collectors.toSet()));
        return Stream.concat(
                        keys.stream()
                                .map(key -> place.holding(CredentialType.API_KEY, "", Hashes.hex(Fields.id(key)), key)),
                        clients.stream()
                                .map(client ->
                                        place.holding(CredentialType.OAUTH_CLIENT, Fields.id(client), "", client)))
                .toList();
    }

    private List<JsonNode> ours(String applicationId, CredentialKind kind, String prefix) {
        return applications.list(applicationId, kind.collection).stream()
                .filter(credential -> Fields.id(credential).startsWith(prefix))
                .toList();
    }

    /** An application. Disabled access is among its APIs, so that a repair does not take it for lost. */
    private record Place(String id, boolean enabled, Set<ApiRef> apis) {
        Holding holding(CredentialType type, String name, String keyHash, JsonNode credential) {
            return new Holding(
                    type,
                    name,
                    keyHash,
                    enabled && Standing.of(credential) != Standing.DISABLED,
                    Set.of(id),
                    access -> apis.contains(access.api()),
                    Map.of(ApplicationCredentials.APPLICATION, id));
        }
    }
}
