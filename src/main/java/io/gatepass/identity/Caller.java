package io.gatepass.identity;

import io.gatepass.common.Actor;
import io.gatepass.common.Emails;
import io.gatepass.common.Refusal;
import org.jspecify.annotations.Nullable;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.authority.AuthorityUtils;

/**
 * Someone who has signed in.
 *
 * @param name how the history names them
 * @param email the address whose subscriptions are theirs; null for the installation's admin token, and for someone
 *     whose identity provider vouches for no address
 */
public record Caller(String name, @Nullable String email, Role role) {
    public boolean isAdmin() {
        return role == Role.ADMIN;
    }

    public Actor actor() {
        return new Actor(name);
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

    /** For Spring Security. */
    public Authentication authentication() {
        return UsernamePasswordAuthenticationToken.authenticated(
                this, null, AuthorityUtils.createAuthorityList("ROLE_" + role));
    }
}
