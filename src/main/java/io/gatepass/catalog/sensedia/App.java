package io.gatepass.catalog.sensedia;

import io.gatepass.credential.SharedCredentials;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the portal wants for one app. It exists from the first step of a create until the revocation.
 *
 * @param adopted whether other software made its credential
 * @param start the reference that its credential starts from
 * @param createdWith what the last create asked for, which a repeat of it does not ask for again
 * @param credentialId Gatepass's id of its credential, once that has been asked for
 * @param knownAs the portal's name for the credential, once the portal has it
 * @param due when the call that is changing it must have ended; null when nothing is left to do
 */
record App(
        String holder,
        String label,
        @Nullable String email,
        Kind kind,
        boolean adopted,
        Map<String, String> start,
        Set<Wish> createdWith,
        List<Grant> grants,
        @Nullable String updatedAt,
        @Nullable String credentialId,
        @Nullable String knownAs,
        @Nullable Long due) {

    static App fresh(String holder, Call call, Kind kind, Map<String, String> start) {
        return new App(
                holder, call.label(), call.email(), kind, false, start, Set.of(), List.of(), null, null, null, null);
    }

    static App adopted(Call.Named named, Call call, Map<String, String> start) {
        return new App(
                SharedCredentials.holderId(Sensedia.NAME, named.key()),
                call.label(),
                call.email(),
                named.kind(),
                true,
                start,
                Set.of(),
                List.of(),
                null,
                null,
                named.key(),
                null);
    }

    boolean isAnswered() {
        return knownAs != null;
    }

    boolean isNewerThan(Instant time) {
        return updatedAt != null && Instant.parse(updatedAt).isAfter(time);
    }

    App createdWith(Set<Wish> wishes) {
        return new App(
                holder, label, email, kind, adopted, start, wishes, grants, updatedAt, credentialId, knownAs, due);
    }

    App granted(List<Grant> wanted) {
        return new App(
                holder, label, email, kind, adopted, start, createdWith, wanted, updatedAt, credentialId, knownAs, due);
    }

    App updatedAt(Instant time) {
        return new App(
                holder,
                label,
                email,
                kind,
                adopted,
                start,
                createdWith,
                grants,
                time.toString(),
                credentialId,
                knownAs,
                due);
    }

    App withCredential(@Nullable String id) {
        return new App(holder, label, email, kind, adopted, start, createdWith, grants, updatedAt, id, knownAs, due);
    }

    App knownAs(Call.Named named) {
        return new App(
                holder,
                label,
                email,
                kind,
                adopted,
                start,
                createdWith,
                grants,
                updatedAt,
                credentialId,
                named.key(),
                due);
    }

    App dueAt(@Nullable Instant time) {
        return new App(
                holder,
                label,
                email,
                kind,
                adopted,
                start,
                createdWith,
                grants,
                updatedAt,
                credentialId,
                knownAs,
                time == null ? null : time.toEpochMilli());
    }
}
