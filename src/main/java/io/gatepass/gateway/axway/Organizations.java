package io.gatepass.gateway.axway;

import io.gatepass.common.Text;
import io.gatepass.outside.Fault;
import tools.jackson.databind.JsonNode;

/** Organizations, which Gatepass reads and never changes. */
final class Organizations {
    private final Manager manager;

    Organizations(Manager manager) {
        this.manager = manager;
    }

    JsonNode read(String id) {
        return manager.get("/organizations/{}", id).send().json();
    }

    String idOf(String idOrName) {
        return manager.get("/organizations").list().stream()
                .filter(organization -> Fields.id(organization).equals(idOrName)
                        || Fields.text(organization, "name").equals(idOrName))
                .map(Fields::id)
                .findFirst()
                .orElseThrow(() -> Fault.refusal(
                        AxwayFault.AXWAY_ORGANIZATION_NOT_FOUND,
                        "API Manager has no organization '" + Text.line(idOrName, 200) + "'."));
    }

    /** Refuses unless the organization is enabled, and owns the API or has access to it. */
    void requireAccess(String id, JsonNode proxy) {
        JsonNode organization = read(id);
        String name = "Organization " + Fields.label(organization);
        if (Fields.isDisabled(organization)) {
            throw Fault.refusal(AxwayFault.AXWAY_ORGANIZATION_DISABLED, name + " is disabled.");
        }
        if (!id.equals(Fields.text(proxy, "organizationId"))
                && manager.get("/organizations/{}/apis", id).list().stream()
                        .filter(access -> Fields.text(access, "apiId").equals(Fields.id(proxy)))
                        .allMatch(access -> Fields.isDisabled(access) || Fields.isPending(access))) {
            throw Fault.refusal(
                    AxwayFault.AXWAY_ORGANIZATION_LACKS_ACCESS,
                    name + " has no enabled access to API " + Fields.label(proxy) + ".");
        }
    }
}
