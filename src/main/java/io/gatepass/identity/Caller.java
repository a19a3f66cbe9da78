package io.gatepass.identity;

import static java.util.Objects.requireNonNullElse;

import io.gatepass.common.Actor;
import io.gatepass.common.Emails;
import io.gatepass.common.Refusal;
import org.jspecify.annotations.Nullable;

/**
 * Someone who has signed in.
 *
 * @param email null for the installation's admin token
 */
public record Caller(@Nullable String email, Role role) {
    public boolean isAdmin() {
        return role == Role.ADMIN;
    }

    public Actor actor() {
        return new Actor(requireNonNullElse(email, "admin"));
    }

    public boolean hasAddress(@Nullable String address) {
        return email != null && address != null && Emails.fold(email).equals(Emails.fold(address));
    }

    /** The deed completes "Only an admin may ...". */
    public void requireAdmin(String deed) {
        if (!isAdmin()) {
            throw new Refusal(
                    Refusal.Kind.FORBIDDEN, "Only an admin may " + deed + ". Use a token with the role admin.");
        }
    }
}
