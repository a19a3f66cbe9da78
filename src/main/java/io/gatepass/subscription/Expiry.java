package io.gatepass.subscription;

import io.gatepass.common.Actor;
import io.gatepass.outside.Urgency;
import io.gatepass.work.Job;
import io.gatepass.work.Jobs;
import io.gatepass.work.Next;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Ends a subscription when its time is up. */
@Component
final class Expiry implements Job.Source {
    private static final String JOB = "expire";

    private final Subscriptions subscriptions;
    private final Lifecycle lifecycle;
    private final Jobs jobs;
    private final Clock clock;

    Expiry(Subscriptions subscriptions, Lifecycle lifecycle, Jobs jobs, Clock clock) {
        this.subscriptions = subscriptions;
        this.lifecycle = lifecycle;
        this.jobs = jobs;
        this.clock = clock;
    }

    @Override
    public List<Job> jobs() {
        return List.of(Job.keyed(JOB, 1, Urgency.REVOCATION, (id, failures) -> expire(subscriptions.get(id))));
    }

    @EventListener
    void on(SubscriptionChanged changed) {
        Subscription subscription = changed.subscription();
        if (subscription.step() == 0 && subscription.expiresAt() != null) {
            jobs.wakeAt(JOB, subscription.id(), subscription.expiresAt());
        }
    }

    private Next expire(Subscription subscription) {
        Instant expiresAt = subscription.expiresAt();
        if (expiresAt == null) {
            return Next.DONE;
        }
        if (expiresAt.isAfter(clock.instant())) {
            return Next.after(Duration.between(clock.instant(), expiresAt));
        }
        lifecycle.end(subscription.id(), Actor.GATEPASS, "The subscription expired at " + expiresAt + ".");
        return Next.DONE;
    }
}
