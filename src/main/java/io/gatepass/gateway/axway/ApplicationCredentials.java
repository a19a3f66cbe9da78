package io.gatepass.gateway.axway;

import static java.util.Objects.requireNonNull;

import io.gatepass.gateway.Access;
import io.gatepass.gateway.CredentialSpec;
import io.gatepass.gateway.IssuedCredential;
import io.gatepass.outside.Fault;
import io.gatepass.outside.HttpReply;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import tools.jackson.databind.JsonNode;

/** Issues and revokes credentials. Each lives in one application, and opens whatever that application may call. */
final class ApplicationCredentials {
    private static final String APPLICATION = "applicationId";
    private static final String SUBSCRIPTIONS = "subscriptionIds";

    private final Manager manager;
    private final Applications applications;
    private final OwnApplications own;

    ApplicationCredentials(Manager manager, Applications applications, OwnApplications own) {
        this.manager = manager;
        this.applications = applications;
        this.own = own;
    }

    /** Trouble with an issued credential stands in the way of a new access only, never of ending one. */
    IssuedCredential issue(CredentialSpec spec) {
        String recorded = spec.reference().get(APPLICATION);
        String applicationId = recorded != null
                ? recorded
                : requireNonNull(spec.opens().get(0).targetId(), "An access in API Manager has an application");
        List<String> served =
                List.of(spec.reference().getOrDefault(SUBSCRIPTIONS, "").split(",", -1));
        List<Access> added = spec.opens().stream()
                .filter(access -> !served.contains(access.subscriptionId()))
                .toList();
        added.forEach(access -> requireFit(spec, applicationId, access));
        Map<String, String> reference = Map.of(
                APPLICATION,
                applicationId,
                SUBSCRIPTIONS,
                spec.opens().stream().map(Access::subscriptionId).sorted().collect(Collectors.joining(",")));
        if (recorded == null) {
            return CredentialKind.of(spec)
                    .issued(reference, find(spec, applicationId).orElseGet(() -> create(spec, applicationId)));
        }
        if (!added.isEmpty() && find(spec, applicationId).isEmpty()) {
            throw Fault.refusal(
                    AxwayFault.AXWAY_CREDENTIAL_GONE,
                    "Credential " + spec.name() + " is no longer in application " + applicationId + ".");
        }
        return new IssuedCredential(reference, null, null, null);
    }

    void revoke(CredentialSpec spec) {
        String recorded = spec.reference().get(APPLICATION);
        if (recorded != null) {
            removeFrom(spec, recorded);
            return;
        }
        for (Access access : spec.opens()) {
            if (access.targetId() != null && removeFrom(spec, access.targetId())) {
                return;
            }
        }
        for (JsonNode application : otherPlaces(spec)) {
            if (removeFrom(spec, Fields.id(application))) {
                return;
            }
        }
    }

    /** An unrecorded credential that is shared may have been made for another subscription, in any application. */
    private List<JsonNode> otherPlaces(CredentialSpec spec) {
        if (spec.opens().stream().anyMatch(access -> access.subscriptionId().equals(spec.holderId()))) {
            return own.of(spec.holderId());
        }
        if (CredentialKind.of(spec) == CredentialKind.KEY) {
            return applications.all();
        }
        HttpReply owner =
                manager.get("/applications/oauthclient/{}", spec.name()).send(404);
        return owner.ok() ? List.of(owner.json()) : List.of();
    }

    private static void requireFit(CredentialSpec spec, String applicationId, Access access) {
        if (!applicationId.equals(access.targetId())
                || !spec.types().containsAll(access.security().types())) {
            throw Fault.refusal(
                    AxwayFault.AXWAY_CREDENTIAL_MISMATCH,
                    "The shared credential is " + spec.types() + " in application " + applicationId + ", but API "
                            + access.api() + " needs " + access.security().types() + " in application "
                            + access.targetId() + ".");
        }
    }

    /** An id that is taken may come back as 400, 409 or 500. */
    private JsonNode create(CredentialSpec spec, String applicationId) {
        var kind = CredentialKind.of(spec);
        Manager.Call call = manager.call("POST", "/applications/{}/" + kind.collection, applicationId)
                .json(kind.request(spec));
        HttpReply reply = call.send(400, 409, 500);
        if (!reply.ok()) {
            return find(spec, applicationId).orElseThrow(() -> call.fault(reply));
        }
        JsonNode made = reply.json();
        if (!kind.matches(spec, made)) {
            delete(kind, applicationId, made);
            throw Fault.refusal(
                    AxwayFault.AXWAY_REQUEST_REFUSED,
                    "API Manager ignored the id that Gatepass chose for a credential. It was deleted, since it could not be found again to revoke it.");
        }
        return made;
    }

    private Optional<JsonNode> find(CredentialSpec spec, String applicationId) {
        var kind = CredentialKind.of(spec);
        return applications.list(applicationId, kind.collection).stream()
                .filter(held -> kind.matches(spec, held))
                .findFirst();
    }

    private boolean removeFrom(CredentialSpec spec, String applicationId) {
        Optional<JsonNode> held = find(spec, applicationId);
        held.ifPresent(found -> delete(CredentialKind.of(spec), applicationId, found));
        return held.isPresent();
    }

    /** A 404 counts only once the list agrees, since something in between may have sent it. */
    private void delete(CredentialKind kind, String applicationId, JsonNode held) {
        String id = Fields.id(held);
        Manager.Call call = manager.call("DELETE", "/applications/{}/" + kind.collection + "/{}", applicationId, id);
        HttpReply reply = call.send(404);
        if (!reply.ok()
                && applications.list(applicationId, kind.collection).stream()
                        .map(Fields::id)
                        .anyMatch(id::equals)) {
            throw call.fault(reply);
        }
    }
}
