package io.gatepass.catalog.webmethods;

import static java.util.Objects.requireNonNull;

import io.gatepass.outside.Fault;
import io.gatepass.store.Transactions;
import io.gatepass.subscription.Lifecycle;
import java.time.Clock;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;

/** Takes events in, pulled or pushed. What takes access away starts in the transaction that stores the event, and so never waits for the portal. */
@Component
@ConditionalOnBean(PortalSettings.class)
final class Intake {
    private final Inbox inbox;
    private final Triage triage;
    private final Users users;
    private final Applications applications;
    private final Lifecycle lifecycle;
    private final EventCalls events;
    private final Transactions transactions;
    private final Clock clock;

    Intake(
            Inbox inbox,
            Triage triage,
            Users users,
            Applications applications,
            Lifecycle lifecycle,
            EventCalls events,
            Transactions transactions,
            Clock clock) {
        this.inbox = inbox;
        this.triage = triage;
        this.users = users;
        this.applications = applications;
        this.lifecycle = lifecycle;
        this.events = events;
        this.transactions = transactions;
        this.clock = clock;
    }

    /** Takes in all that is open in the portal, and returns the keys of that. One event's failure keeps no other out. */
    Set<String> pull() {
        List<PortalEvent> open = events.open();
        Fault failure = null;
        for (PortalEvent event : open) {
            try {
                take(Entry.of(event, clock.instant()).with(Entry.Mark.LISTED));
            } catch (RuntimeException e) {
                failure = Fault.of(e);
            }
        }
        if (failure != null) {
            throw failure;
        }
        return open.stream().map(PortalEvent::key).collect(Collectors.toSet());
    }

    void pushed(PortalEvent event) {
        if (!List.of("REJECTED", "EXPIRED").contains(event.status())) {
            take(Entry.of(event, clock.instant()));
        }
    }

    private void take(Entry arrived) {
        Entry known = inbox.find(arrived.key()).orElse(null);
        if (known == null) {
            triage.sort(arrived)
                    .ifPresent(entry -> transactions.run(() -> {
                        if (inbox.add(entry) && entry.problem() == null) {
                            apply(entry);
                        }
                    }));
        } else if (known.lacksItsApi()) {
            // Only a request is sorted again. Any other might by now match an application that it was never about.
            triage.sort(arrived).filter(entry -> entry.problem() == null).ifPresent(inbox::resume);
        }
    }

    private void apply(Entry entry) {
        PortalEvent event = entry.event();
        switch (event.kind()) {
            case REVOKE ->
                lifecycle.end(requireNonNull(entry.subscriptionId()), WebMethods.ACTOR, "Revoked in the API Portal.");
            case DELETE_USER -> {
                String userId = triage.subject(event);
                users.delete(userId, event);
                applications
                        .of(userId)
                        .forEach(application ->
                                lifecycle.end(application.subscriptionId(), WebMethods.ACTOR, Users.DELETED));
            }
            case USER_SIGNUP, UPDATE_USER -> {
                if (triage.subject(event).equals(event.userId())) {
                    users.learn(event)
                            .ifPresent(email -> applications
                                    .of(event.userId())
                                    .forEach(application -> lifecycle.changeEmail(
                                            application.subscriptionId(), email, WebMethods.ACTOR)));
                }
            }
            case REQUEST, RENEW, APPLICATION_UPDATE, UNKNOWN -> {}
        }
    }
}
