package io.gatepass.subscription;

import io.gatepass.common.Actor;
import io.gatepass.common.Refusal;
import io.gatepass.outside.Urgency;
import io.gatepass.store.Rows;
import io.gatepass.store.Transactions;
import io.gatepass.work.Job;
import io.gatepass.work.Jobs;
import io.gatepass.work.Next;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.event.EventListener;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** Warns once before a subscription's time is up, ends it then, and lets an admin move that time. */
@Component
public final class Expiry implements Job.Source {
    private static final String JOB = "expire";

    private final JdbcClient jdbc;
    private final Subscriptions subscriptions;
    private final Lifecycle lifecycle;
    private final History history;
    private final Transactions transactions;
    private final ApplicationEventPublisher events;
    private final Jobs jobs;
    private final Duration warning;
    private final Clock clock;

    Expiry(
            JdbcClient jdbc,
            Subscriptions subscriptions,
            Lifecycle lifecycle,
            History history,
            Transactions transactions,
            ApplicationEventPublisher events,
            Jobs jobs,
            ExpirySettings settings,
            Clock clock) {
        this.jdbc = jdbc;
        this.subscriptions = subscriptions;
        this.lifecycle = lifecycle;
        this.history = history;
        this.transactions = transactions;
        this.events = events;
        this.jobs = jobs;
        this.warning = settings.warning();
        this.clock = clock;
    }

    /** Published in the transaction that records the warning. */
    public record Near(Subscription subscription) {}

    /** Published in the transaction that changes the expiry. */
    public record Moved(Subscription subscription) {}

    /** Sets a new expiry, which gets a warning of its own. Null means never. */
    public Subscription extend(String id, @Nullable Instant until, Actor by, @Nullable String reason) {
        requireFuture(until, clock);
        return transactions.call(() -> {
            Subscription before = subscriptions.lock(id);
            if (!before.state().isOpen()) {
                throw Refusal.conflict("Cannot extend a subscription that is " + before.state() + ". Subscribe again.")
                        .with("state", before.state().name());
            }
            if (Objects.equals(before.expiresAt(), until)) {
                return before;
            }
            Subscription moved = jdbc.sql(
                            "update subscriptions set expires_at = ?, expiry_warned = false, updated_at = ? where id = ? returning *")
                    .params(Rows.millis(until), clock.millis(), id)
                    .query(Subscriptions::subscription)
                    .single();
            history.note(
                    moved,
                    "extend",
                    by,
                    (until == null ? "No expiry." : "Until " + until + ".") + (reason == null ? "" : " " + reason));
            events.publishEvent(new Moved(moved));
            schedule(moved);
            return moved;
        });
    }

    @Override
    public List<Job> jobs() {
        return List.of(Job.keyed(
                JOB, 1, Urgency.REVOCATION, (id, failures) -> transactions.call(() -> look(subscriptions.lock(id)))));
    }

    static void requireFuture(@Nullable Instant expiresAt, Clock clock) {
        if (expiresAt != null && !expiresAt.isAfter(clock.instant())) {
            throw Refusal.invalid("expiresAt", "is in the past. Give a later time.");
        }
    }

    @EventListener
    void on(SubscriptionChanged changed) {
        if (changed.from() == null || changed.subscription().state() == State.ACTIVE) {
            schedule(changed.subscription());
        }
    }

    private void schedule(Subscription subscription) {
        if (subscription.expiresAt() != null) {
            jobs.wakeAt(JOB, subscription.id(), subscription.expiresAt().minus(warning));
        }
    }

    private Next look(Subscription subscription) {
        Instant expiresAt = subscription.expiresAt();
        if (expiresAt == null || !subscription.state().isOpen()) {
            return Next.DONE;
        }
        Duration left = Duration.between(clock.instant(), expiresAt);
        if (left.isNegative() || left.isZero()) {
            lifecycle.end(subscription.id(), Actor.GATEPASS, "The subscription expired at " + expiresAt + ".");
            return Next.DONE;
        }
        if (left.compareTo(warning) > 0) {
            return Next.at(expiresAt.minus(warning));
        }
        boolean hasAccess = subscription.state() == State.ACTIVE || subscription.state() == State.SUSPENDED;
        if (hasAccess
                && jdbc.sql("update subscriptions set expiry_warned = true where id = ? and not expiry_warned")
                                .param(subscription.id())
                                .update()
                        == 1) {
            history.note(subscription, "expiring", Actor.GATEPASS, "At " + expiresAt + ".");
            events.publishEvent(new Near(subscription));
        }
        return Next.at(expiresAt);
    }
}
