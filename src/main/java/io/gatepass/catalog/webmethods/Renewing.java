package io.gatepass.catalog.webmethods;

import static java.util.Objects.requireNonNull;

import io.gatepass.credential.Credential;
import io.gatepass.credential.Credentials;
import io.gatepass.provisioning.Rotations;
import io.gatepass.store.Transactions;
import io.gatepass.work.Next;
import java.time.Duration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Answers a renewal with the credential's next generation. The one before works until the portal has that. */
@Component
@ConditionalOnBean(PortalSettings.class)
final class Renewing {
    private static final Duration QUEUE_WAIT = Duration.ofSeconds(2);

    private final Inbox inbox;
    private final Applications applications;
    private final Outcomes outcomes;
    private final Rotations rotations;
    private final Credentials credentials;
    private final Transactions transactions;
    private final PortalSettings settings;

    Renewing(
            Inbox inbox,
            Applications applications,
            Outcomes outcomes,
            Rotations rotations,
            Credentials credentials,
            Transactions transactions,
            PortalSettings settings) {
        this.inbox = inbox;
        this.applications = applications;
        this.outcomes = outcomes;
        this.rotations = rotations;
        this.credentials = credentials;
        this.transactions = transactions;
        this.settings = settings;
    }

    Next step(Entry entry) {
        String id = requireNonNull(entry.subscriptionId());
        if (entry.credentialId() == null) {
            return applications.get(id).openEvent() == null
                    ? outcomes.begin(entry, this::rotate)
                    : Next.after(QUEUE_WAIT);
        }
        Credential next = credentials.generations(id, Credentials.OWN).all().stream()
                .filter(credential -> credential.id().equals(entry.credentialId()))
                .findFirst()
                .orElseThrow();
        return next.isLive() || next.status() == Credential.Status.PENDING
                ? outcomes.awaitHandover(entry)
                : outcomes.refuse(
                        entry,
                        next.error() == null
                                ? "The new credential was revoked."
                                : next.error().toString());
    }

    @EventListener
    void on(Rotations.Rotated rotated) {
        if (outcomes.isAwaited(rotated.subscription())) {
            credentials.generations(rotated.subscription().id(), Credentials.OWN).all().stream()
                    .filter(credential -> credential.isLive()
                            && credential.generation() < rotated.credential().generation())
                    .reduce((older, newer) -> newer)
                    .ifPresent(inUse -> credentials.reprieve(inUse.id()));
        }
    }

    private void rotate(Entry entry) {
        String id = requireNonNull(entry.subscriptionId());
        transactions.run(() -> {
            rotations.rotate(id, settings.overlap(), WebMethods.ACTOR, "Renewed in the API Portal.");
            inbox.save(entry.answeredBy(credentials
                    .generations(id, Credentials.OWN)
                    .newest()
                    .orElseThrow()
                    .id()));
            applications.save(outcomes.application(entry).awaiting(entry.key()));
        });
    }
}
