package io.gatepass.catalog.builtin.approval;

import io.gatepass.common.Refusal;
import io.gatepass.common.Secret;
import io.gatepass.settings.ServerSettings;
import io.gatepass.store.Vault;
import io.gatepass.subscription.Action;
import java.time.Clock;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.stereotype.Component;

/** Signed links that decide one request. A link names the subscription's step, so any decision uses up all links before it. */
@Component
final class ApprovalLinks {
    private static final Duration LIFETIME = Duration.ofDays(7);
    private static final Pattern TOKEN =
            Pattern.compile("(([a-z0-9]+)\\.(\\d{1,9})\\.(APPROVE|REJECT)\\.(\\d{1,12}))\\.([\\w-]+)");

    private final Vault vault;
    private final ServerSettings server;
    private final Clock clock;

    ApprovalLinks(Vault vault, ServerSettings server, Clock clock) {
        this.vault = vault;
        this.server = server;
        this.clock = clock;
    }

    record Link(String subscriptionId, int step, Action action) {}

    String url(Link link) {
        String claim = link.subscriptionId() + "." + link.step() + "." + link.action() + "."
                + clock.instant().plus(LIFETIME).getEpochSecond();
        return server.publicUrl() + "/approvals/" + claim + "."
                + signature(claim).value();
    }

    Link read(String token) {
        Matcher parts = TOKEN.matcher(token);
        if (!parts.matches() || !signature(parts.group(1)).matches(parts.group(6))) {
            throw new Refusal(
                    Refusal.Kind.NOT_FOUND, "This is not a valid approval link. Check that it was copied whole.");
        }
        if (clock.instant().getEpochSecond() > Long.parseLong(parts.group(5))) {
            throw new Refusal(
                    Refusal.Kind.GONE, "This link has expired. An admin can still decide the request in Gatepass.");
        }
        return new Link(parts.group(2), Integer.parseInt(parts.group(3)), Action.valueOf(parts.group(4)));
    }

    private Secret signature(String claim) {
        return vault.sign("approval " + claim);
    }
}
