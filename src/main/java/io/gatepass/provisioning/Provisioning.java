package io.gatepass.provisioning;

import io.gatepass.discovery.Apis;
import io.gatepass.gateway.Gateways;
import io.gatepass.outside.Fault;
import io.gatepass.outside.Urgency;
import io.gatepass.store.Locks;
import io.gatepass.subscription.State;
import io.gatepass.subscription.Subscription;
import io.gatepass.subscription.SubscriptionChanged;
import io.gatepass.subscription.Subscriptions;
import io.gatepass.work.Job;
import io.gatepass.work.Jobs;
import io.gatepass.work.Next;
import io.gatepass.work.WorkSettings;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/**
 * Runs the gateway work that a subscription's state calls for. Each gateway has its own workers, and revocation has
 * others than provisioning, so that neither a slow gateway nor a long queue keeps a key alive.
 */
@Component
final class Provisioning implements Job.Source {
    private static final String GRANT = "provision:";
    private static final String WITHDRAW = "revoke:";

    private final Subscriptions subscriptions;
    private final Gateways gateways;
    private final Apis apis;
    private final Granting granting;
    private final Withdrawal withdrawal;
    private final Setbacks setbacks;
    private final Locks locks;
    private final Jobs jobs;
    private final WorkSettings work;

    Provisioning(
            Subscriptions subscriptions,
            Gateways gateways,
            Apis apis,
            Granting granting,
            Withdrawal withdrawal,
            Setbacks setbacks,
            Locks locks,
            Jobs jobs,
            WorkSettings work) {
        this.subscriptions = subscriptions;
        this.gateways = gateways;
        this.apis = apis;
        this.granting = granting;
        this.withdrawal = withdrawal;
        this.setbacks = setbacks;
        this.locks = locks;
        this.jobs = jobs;
        this.work = work;
    }

    /** A gateway that was taken out of the settings keeps its jobs, so that its subscriptions say why they are stuck. */
    @Override
    public List<Job> jobs() {
        int workers = work.share(gateways.all().size());
        return Stream.concat(gateways.names().stream(), apis.gateways().stream())
                .distinct()
                .flatMap(gateway -> Stream.of(
                        Job.keyed(
                                GRANT + gateway,
                                workers,
                                Urgency.PROVISIONING,
                                step(Provisioning::awaitsGrant, granting::grant)),
                        Job.keyed(
                                WITHDRAW + gateway,
                                Math.max(1, workers / 2),
                                Urgency.REVOCATION,
                                step(Provisioning::awaitsWithdrawal, withdrawal::withdraw))))
                .toList();
    }

    @EventListener
    void on(SubscriptionChanged changed) {
        Subscription subscription = changed.subscription();
        if (awaitsGrant(subscription)) {
            jobs.wake(GRANT + subscription.gateway(), subscription.id());
        } else if (awaitsWithdrawal(subscription)) {
            jobs.wake(WITHDRAW + subscription.gateway(), subscription.id());
        }
    }

    private Job.Step step(Predicate<Subscription> due, BiConsumer<Subscription, HeldLocks> step) {
        return (id, failures) -> {
            Subscription subscription = subscriptions.get(id);
            if (!due.test(subscription)) {
                return Next.DONE;
            }
            try (var held = new HeldLocks(locks)) {
                held.holder(subscription.holderId());
                subscription = subscriptions.get(id);
                if (due.test(subscription)) {
                    step.accept(subscription, held);
                }
                return Next.DONE;
            } catch (RuntimeException e) {
                return setbacks.after(subscription, Fault.of(e), failures);
            }
        };
    }

    private static boolean awaitsGrant(Subscription subscription) {
        return subscription.state() == State.APPROVED;
    }

    private static boolean awaitsWithdrawal(Subscription subscription) {
        return subscription.state().isEnding()
                || (subscription.onGateway() && !subscription.state().belongsOnGateway());
    }
}
