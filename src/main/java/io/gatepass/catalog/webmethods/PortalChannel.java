package io.gatepass.catalog.webmethods;

import static java.util.Objects.requireNonNull;

import io.gatepass.credential.Handover;
import io.gatepass.notification.Channel;
import io.gatepass.notification.Event;
import io.gatepass.notification.Notice;
import io.gatepass.outside.Fault;
import io.gatepass.subscription.Subscription;
import java.util.Optional;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;

/** Sends each credential to the portal as the answer to the event that asked for it. */
@Component
@ConditionalOnBean(PortalSettings.class)
final class PortalChannel implements Channel {
    private final Inbox inbox;
    private final Applications applications;
    private final Outcomes outcomes;
    private final EventCalls events;
    private final TokenCalls tokens;

    PortalChannel(Inbox inbox, Applications applications, Outcomes outcomes, EventCalls events, TokenCalls tokens) {
        this.inbox = inbox;
        this.applications = applications;
        this.outcomes = outcomes;
        this.events = events;
        this.tokens = tokens;
    }

    @Override
    public String name() {
        return WebMethods.NAME;
    }

    @Override
    public boolean carries(Event event, Subscription subscription) {
        return (event == Event.SUBSCRIBED || event == Event.ROTATED) && outcomes.isAwaited(subscription);
    }

    @Override
    public void deliver(Notice notice) {
        String id = notice.subscription().id();
        String credentialId = requireNonNull(notice.notification().credentialId());
        boolean first = notice.notification().event() == Event.SUBSCRIBED;
        applications.withLockOf(applications.get(id).userId(), () -> {
            Application application = applications.get(id);
            if (!credentialId.equals(application.credentialId())) {
                Entry entry = Optional.ofNullable(application.openEvent())
                        .flatMap(inbox::findOpen)
                        .filter(open -> !open.has(Entry.Mark.GIVEN_UP))
                        .orElseThrow(PortalChannel::closed);
                if (first == (entry.event().kind() == PortalEvent.Kind.REQUEST)
                        && (first || credentialId.equals(entry.credentialId()))) {
                    answer(entry.answeredBy(credentialId), application, requireNonNull(notice.credential()));
                }
            }
            return true;
        });
    }

    /** Nobody knows what a repeated or late answer does to the portal, so the event is read before each. */
    private void answer(Entry entry, Application application, Handover credential) {
        EventCalls.Status status = events.status(entry.event());
        if (!status.isOpen()) {
            settle(entry, status, closed());
            return;
        }
        Entry sent = inbox.save(entry.with(Entry.Mark.SENT));
        try {
            outcomes.delivered(
                    sent, tokens.send(entry.event(), application, credential).orElse(null));
        } catch (Fault fault) {
            if (fault.isTransient()) {
                throw fault;
            }
            // An earlier attempt that timed out may have arrived since.
            settle(entry, events.status(entry.event()), fault);
        }
    }

    private void settle(Entry entry, EventCalls.Status status, Fault otherwise) {
        if (status != EventCalls.Status.COMPLETED || !entry.has(Entry.Mark.SENT)) {
            outcomes.giveUp(entry, otherwise.getMessage());
            throw otherwise;
        }
        outcomes.delivered(entry, null);
    }

    private static Fault closed() {
        return Fault.refusal(PortalFault.WEBMETHODS_EVENT_CLOSED, Outcomes.CLOSED);
    }
}
