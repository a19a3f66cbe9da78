package io.gatepass.provisioning;

import io.gatepass.discovery.Apis;
import io.gatepass.gateway.Access;
import io.gatepass.gateway.Gateway;
import io.gatepass.gateway.Gateways;
import io.gatepass.gateway.Targets;
import io.gatepass.outside.Fault;
import io.gatepass.store.Transactions;
import io.gatepass.subscription.Action;
import io.gatepass.subscription.Lifecycle;
import io.gatepass.subscription.Subscription;
import io.gatepass.subscription.Subscriptions;
import java.util.Optional;
import org.springframework.stereotype.Component;

/** Removes what a gateway holds for a subscription that ended or failed: the credential first, then the access. */
@Component
final class Withdrawal {
    private final Gateways gateways;
    private final Apis apis;
    private final Subscriptions subscriptions;
    private final Lifecycle lifecycle;
    private final Footprints footprints;
    private final Keyring keyring;
    private final Transactions transactions;

    Withdrawal(
            Gateways gateways,
            Apis apis,
            Subscriptions subscriptions,
            Lifecycle lifecycle,
            Footprints footprints,
            Keyring keyring,
            Transactions transactions) {
        this.gateways = gateways;
        this.apis = apis;
        this.subscriptions = subscriptions;
        this.lifecycle = lifecycle;
        this.footprints = footprints;
        this.keyring = keyring;
        this.transactions = transactions;
    }

    void withdraw(Subscription subscription, HeldLocks locks) {
        boolean closedApi = subscription.onGateway() && remove(subscription, locks);
        transactions.run(() -> {
            Subscription now = subscriptions.lock(subscription.id());
            locks.verify();
            footprints.erase(subscription, closedApi);
            if (now.state().isEnding()) {
                lifecycle.settle(now, Action.FINISH);
            }
        });
    }

    private boolean remove(Subscription subscription, HeldLocks locks) {
        Gateway gateway = gateways.require(subscription.gateway());
        Access access = subscription.access(apis.get(subscription.apiId()));
        Optional<Targets> targets = gateway.targets();
        if (subscription.requestedTarget() == null) {
            targets.flatMap(found -> ownName(found, access)).ifPresent(name -> locks.targetName(gateway.name(), name));
        }
        if (access.targetId() != null) {
            locks.target(gateway.name(), access.targetId());
        }
        keyring.close(gateway, subscription, locks);
        boolean closeApi = footprints.isLastUser(subscription);
        targets.ifPresent(found -> found.release(access, closeApi));
        return closeApi;
    }

    /** Once targets may no longer be created, nobody is creating this one either. */
    private static Optional<String> ownName(Targets targets, Access access) {
        try {
            return targets.ownName(access);
        } catch (Fault notAllowed) {
            return Optional.empty();
        }
    }
}
