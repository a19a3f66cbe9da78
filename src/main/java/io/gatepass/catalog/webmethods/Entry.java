package io.gatepass.catalog.webmethods;

import java.time.Instant;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * An event in the inbox.
 *
 * @param userId whose lock covers the work on it
 * @param apiId the API that a request is for
 * @param credentialId the credential that answers it, once that is known
 * @param problem why it waits for the operator; Gatepass then does no more with it
 */
record Entry(
        JsonNode raw,
        Instant receivedAt,
        String userId,
        @Nullable String apiId,
        @Nullable String subscriptionId,
        @Nullable String credentialId,
        Set<Mark> marks,
        @Nullable String problem) {

    /** What has happened to it so far. */
    enum Mark {
        /** It came by a poll, so its absence from a later list means something. */
        LISTED,

        /** Set before the credential is sent. Without it, a completed event was completed by someone else. */
        SENT,
        /** Its credential is on the way out, and only the portal is still to be told. */
        GIVEN_UP,
        FINISHED
    }

    static Entry of(PortalEvent event, Instant now) {
        return new Entry(event.raw(), now, event.userId(), null, null, null, Set.of(), null);
    }

    PortalEvent event() {
        return new PortalEvent(raw);
    }

    String key() {
        return event().key();
    }

    /** A request for an API that was not known when it came. */
    boolean lacksItsApi() {
        return problem != null && apiId == null && event().kind() == PortalEvent.Kind.REQUEST;
    }

    boolean has(Mark mark) {
        return marks.contains(mark);
    }

    Entry with(Mark mark) {
        Set<Mark> more = EnumSet.of(mark);
        more.addAll(marks);
        return new Entry(raw, receivedAt, userId, apiId, subscriptionId, credentialId, more, problem);
    }

    Entry forApi(String id) {
        return new Entry(raw, receivedAt, userId, id, subscriptionId, credentialId, marks, problem);
    }

    Entry about(Application application) {
        return new Entry(
                raw,
                receivedAt,
                application.userId(),
                apiId,
                application.subscriptionId(),
                credentialId,
                marks,
                problem);
    }

    Entry answeredBy(String credential) {
        return new Entry(raw, receivedAt, userId, apiId, subscriptionId, credential, marks, problem);
    }

    Entry withProblem(@Nullable String text) {
        return new Entry(raw, receivedAt, userId, apiId, subscriptionId, credentialId, marks, text);
    }
}
