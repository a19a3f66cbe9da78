package io.gatepass.catalog.central;

import io.gatepass.common.Text;
import io.gatepass.discovery.Api;
import io.gatepass.gateway.ApiRef;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;
import tools.jackson.databind.node.ObjectNode;

/** How an API shows in Central: its title, tags, owner, and the details that lead back to it. */
@Component
@ConditionalOnBean(CentralSettings.class)
public final class Appearance {
    private static final int MAX_TAG = 80;

    private final CentralSettings settings;
    private final Central central;
    private final ApiServer server;

    Appearance(CentralSettings settings, Central central, ApiServer server) {
        this.settings = settings;
        this.central = central;
        this.server = server;
    }

    /** The title of everything below the service. */
    public String title(Api api) {
        if (api.ref().stage() != null) {
            return api.name() + " (Stage: " + api.ref().stage() + ")";
        }
        return settings.appendEnvironmentToTitle() ? api.name() + " (" + settings.environment() + ")" : api.name();
    }

    /** The gateway's tags as {@code key_value} or {@code key}, and the additional ones. */
    public List<String> tags(Api api) {
        return Stream.concat(
                        api.tags().entrySet().stream()
                                .map(tag ->
                                        tag.getValue().isBlank() ? tag.getKey() : tag.getKey() + "_" + tag.getValue()),
                        settings.additionalTags().stream())
                .map(tag -> Text.line(tag, MAX_TAG))
                .filter(tag -> !tag.isEmpty())
                .distinct()
                .sorted()
                .toList();
    }

    /** A resource of this API with all but its spec, for {@link ApiServer#ensure}. */
    public ObjectNode resource(String kind, String name, Api api) {
        return resource(kind, name, title(api), api, api.ref());
    }

    ObjectNode resource(String kind, String name, String title, Api api, ApiRef ref) {
        ObjectNode resource = server.resource(kind, name, title);
        tags(api).forEach(resource.putArray("tags")::add);
        central.team()
                .ifPresent(
                        team -> resource.putObject("owner").put("type", "team").put("id", team.id()));
        // The attributes arrive with the resource itself, so it is recognised even if its details are never written.
        ObjectNode identity = resource.putObject("attributes")
                .put(ApiLookup.GATEWAY, api.gateway())
                .put(ApiLookup.ID, ref.externalId());
        if (ref.stage() != null) {
            identity.put(ApiLookup.STAGE, ref.stage());
        }
        resource.set(
                Resources.DETAILS,
                identity.deepCopy().put("externalAPIName", api.name()).put("createdBy", "Gatepass"));
        return resource;
    }
}
