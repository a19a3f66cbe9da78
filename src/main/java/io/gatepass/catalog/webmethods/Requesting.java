package io.gatepass.catalog.webmethods;

import static java.util.Objects.requireNonNull;

import io.gatepass.common.Refusal;
import io.gatepass.discovery.Apis;
import io.gatepass.subscription.Lifecycle;
import io.gatepass.subscription.Request;
import io.gatepass.subscription.Requests;
import io.gatepass.subscription.State;
import io.gatepass.subscription.Subscription;
import io.gatepass.subscription.SubscriptionChanged;
import io.gatepass.subscription.Subscriptions;
import io.gatepass.work.Next;
import java.util.Optional;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Turns a request event into a subscription, and follows that until its credential is on the way to the portal. */
@Component
@ConditionalOnBean(PortalSettings.class)
final class Requesting {
    private final Inbox inbox;
    private final Applications applications;
    private final Users users;
    private final Outcomes outcomes;
    private final Requests requests;
    private final Subscriptions subscriptions;
    private final Lifecycle lifecycle;
    private final Apis apis;
    private final TokenFormat format;

    Requesting(
            Inbox inbox,
            Applications applications,
            Users users,
            Outcomes outcomes,
            Requests requests,
            Subscriptions subscriptions,
            Lifecycle lifecycle,
            Apis apis,
            PortalSettings settings) {
        this.inbox = inbox;
        this.applications = applications;
        this.users = users;
        this.outcomes = outcomes;
        this.requests = requests;
        this.subscriptions = subscriptions;
        this.lifecycle = lifecycle;
        this.apis = apis;
        this.format = settings.tokenFormat();
    }

    Next step(Entry entry) {
        if (entry.subscriptionId() == null) {
            return outcomes.begin(entry, this::submit);
        }
        Subscription subscription = subscriptions.get(entry.subscriptionId());
        if (users.wasDeletedSince(entry.event())) {
            return outcomes.refuse(entry, Users.DELETED);
        }
        if (entry.has(Entry.Mark.GIVEN_UP)
                || !subscription.state().isOpen()
                || subscription.state() == State.FAILED_TO_SUBSCRIBE) {
            return outcomes.refuse(entry, "Its subscription is " + subscription.state() + ".");
        }
        // The address may have changed while the subscription was being made.
        lifecycle.changeEmail(subscription.id(), users.address(entry.event()), WebMethods.ACTOR);
        return subscription.state() == State.REQUESTED ? outcomes.awaitApproval(entry) : outcomes.awaitHandover(entry);
    }

    /** Ties a new subscription to its event in the transaction that makes it, so that no crash parts them. */
    @EventListener
    void on(SubscriptionChanged changed) {
        Subscription subscription = changed.subscription();
        if (!WebMethods.owns(subscription)) {
            return;
        }
        Optional<Entry> request = inbox.findOpen(requireNonNull(subscription.catalogRef()));
        if (changed.from() == null) {
            Application application = Application.requested(
                    subscription.id(), request.orElseThrow().event());
            applications.save(application);
            inbox.save(request.orElseThrow().about(application));
        } else if (subscription.state() == State.APPROVED
                && request.filter(entry -> !entry.has(Entry.Mark.GIVEN_UP)).isEmpty()) {
            throw Refusal.conflict(
                    "This request is closed in the API Portal, which would not take a credential for it. Have the consumer ask again there.");
        }
    }

    private void submit(Entry entry) {
        PortalEvent event = entry.event();
        String apiId = requireNonNull(entry.apiId());
        if (subscriptions.find(WebMethods.NAME, event.id()).isPresent()) {
            inbox.finish(entry);
            return;
        }
        if (users.wasDeletedSince(event)) {
            throw Refusal.conflict(Users.DELETED);
        }
        if (format == TokenFormat.FLAT && apis.get(apiId).security().types().size() > 1) {
            throw Refusal.conflict(
                    "The API needs both a key and an OAuth client, and WEBMETHODS_TOKENFORMAT=flat carries only one.");
        }
        requests.submit(
                new Request(
                        WebMethods.NAME,
                        event.id(),
                        apiId,
                        null,
                        users.address(event),
                        null,
                        null,
                        null,
                        Request.Standing.CONSUMER),
                WebMethods.ACTOR);
    }
}
