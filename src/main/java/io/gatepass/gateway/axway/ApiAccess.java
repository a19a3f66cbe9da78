package io.gatepass.gateway.axway;

import io.gatepass.gateway.ApiRef;
import io.gatepass.outside.Fault;
import io.gatepass.outside.HttpReply;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import tools.jackson.databind.JsonNode;

/** The records that let an application call an API. */
final class ApiAccess {
    private final Manager manager;
    private final Applications applications;

    ApiAccess(Manager manager, Applications applications) {
        this.manager = manager;
        this.applications = applications;
    }

    /** Disabled access counts, so that it is never taken for something Gatepass added and may remove. */
    Set<ApiRef> of(String applicationId) {
        return applications.list(applicationId, "apis").stream()
                .map(access -> ApiRef.of(Fields.text(access, "apiId")))
                .collect(Collectors.toSet());
    }

    /** Access that someone else disabled or has yet to approve is refused, and left as it is. */
    void ensure(JsonNode application, JsonNode proxy) {
        String id = Fields.id(application);
        String apiId = Fields.id(proxy);
        JsonNode access = find(id, apiId).orElseGet(() -> add(id, apiId));
        boolean pending = Fields.isPending(access);
        if (Fields.isDisabled(access)
                || (pending && !Fields.text(access, "createdBy").equals(Fields.id(manager.currentUser())))) {
            throw Fault.refusal(
                    AxwayFault.AXWAY_ACCESS_DISABLED,
                    "The access of application " + Fields.label(application) + " to API " + Fields.label(proxy)
                            + (pending ? " awaits approval." : " is disabled."));
        }
        if (pending) {
            manager.call("POST", "/applications/{}/apis/{}/approve", id, Fields.id(access))
                    .send();
        }
    }

    void remove(String applicationId, ApiRef api) {
        find(applicationId, api.externalId())
                .ifPresent(
                        access -> manager.call("DELETE", "/applications/{}/apis/{}", applicationId, Fields.id(access))
                                .send(404));
    }

    private JsonNode add(String applicationId, String apiId) {
        Manager.Call call = manager.call("POST", "/applications/{}/apis", applicationId)
                .json(Map.of("apiId", apiId, "enabled", true));
        HttpReply reply = call.send(409);
        return reply.ok() ? reply.json() : find(applicationId, apiId).orElseThrow(() -> call.fault(reply));
    }

    private Optional<JsonNode> find(String applicationId, String apiId) {
        return applications.list(applicationId, "apis").stream()
                .filter(access -> Fields.text(access, "apiId").equals(apiId))
                .findFirst();
    }
}
