package io.gatepass.gateway.axway;

import io.gatepass.common.Hashes;
import io.gatepass.common.Text;
import io.gatepass.gateway.Installation;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.JsonNode;

/** The applications that Gatepass makes: one for each holder, known by its name and a marker in its description. */
final class OwnApplications {
    private final Manager manager;
    private final Applications applications;
    private final Installation installation;

    OwnApplications(Manager manager, Applications applications, Installation installation) {
        this.manager = manager;
        this.applications = applications;
        this.installation = installation;
    }

    /** A catalog's id for a holder may hold any character, so an unusual one is hashed. */
    String nameFor(String holderId) {
        return installation.prefix()
                + (holderId.matches("[a-z0-9-]{1,40}")
                        ? holderId
                        : Hashes.hex(holderId).substring(0, 32));
    }

    boolean belongsTo(String holderId, JsonNode application) {
        return Fields.text(application, "name").equals(nameFor(holderId))
                && Fields.text(application, "description").contains(marker());
    }

    /** Oldest first. There are several only if API Manager carried out a request long after it had timed out. */
    List<JsonNode> of(String holderId) {
        return applications.named(nameFor(holderId)).stream()
                .filter(application -> belongsTo(holderId, application))
                .sorted(Comparator.comparingLong(
                        application -> application.path("createdOn").asLong(0)))
                .toList();
    }

    JsonNode create(String holderId, String consumer, String organizationId) {
        return manager.call("POST", "/applications")
                .json(Map.of(
                        "name",
                        nameFor(holderId),
                        "organizationId",
                        organizationId,
                        "description",
                        marker() + " Made by Gatepass for " + Text.line(consumer, 150)))
                .send()
                .json();
    }

    void approveIfPending(JsonNode application) {
        if (Fields.isPending(application)) {
            manager.call("POST", "/applications/{}/approve", Fields.id(application))
                    .send();
        }
    }

    /** An application that still has a credential or an API stays, whoever put it there. */
    void removeUnused(String holderId) {
        for (JsonNode application : of(holderId)) {
            String id = Fields.id(application);
            if (applications.list(id, "apis").isEmpty() && !applications.hasCredentials(id)) {
                manager.call("DELETE", "/applications/{}", id).send(404);
            }
        }
    }

    private String marker() {
        return "gatepass-installation-" + installation.id() + ".";
    }
}
