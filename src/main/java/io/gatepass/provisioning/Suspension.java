package io.gatepass.provisioning;

import io.gatepass.credential.Credential;
import io.gatepass.credential.Credentials;
import io.gatepass.gateway.Gateway;
import io.gatepass.gateway.Gateways;
import io.gatepass.subscription.Lifecycle;
import io.gatepass.subscription.Subscription;
import org.springframework.stereotype.Component;

/** Switches a subscription's own credential off and on. Where it is shared, only that access is removed and granted again. */
@Component
final class Suspension {
    private final Gateways gateways;

    private final Credentials credentials;
    private final Keyring keyring;
    private final Granting granting;
    private final Withdrawal withdrawal;
    private final Lifecycle lifecycle;

    Suspension(
            Gateways gateways,
            Credentials credentials,
            Keyring keyring,
            Granting granting,
            Withdrawal withdrawal,
            Lifecycle lifecycle) {
        this.gateways = gateways;

        this.credentials = credentials;
        this.keyring = keyring;
        this.granting = granting;
        this.withdrawal = withdrawal;
        this.lifecycle = lifecycle;
    }

    void suspend(Subscription subscription, HeldLocks locks) {
        if (subscription.sharesCredential()) {
            withdrawal.withdraw(subscription, locks);
        } else {
            // A rotation under way is given up, since its key would work for a moment after the suspension was
            // confirmed.
            credentials.on(subscription.gateway(), subscription.id()).stream()
                    .filter(credential -> !credential.isLive())
                    .forEach(credentials::doom);
            switchOwn(subscription, false, locks);
        }
        confirm(subscription, locks);
    }

    void resume(Subscription subscription, HeldLocks locks) {
        if (subscription.sharesCredential()) {
            granting.grant(subscription, locks);
        } else {
            switchOwn(subscription, true, locks);
            confirm(subscription, locks);
        }
    }

    /** Generations whose time is up go first, so that none comes back. */
    private void switchOwn(Subscription subscription, boolean enabled, HeldLocks locks) {
        Gateway gateway = gateways.require(subscription.gateway());

        if (subscription.target() != null) {
            locks.target(gateway.name(), subscription.target().id());
        }
        keyring.retire(gateway, subscription.id());
        credentials.setEnabled(subscription.id(), Credentials.OWN, enabled);
        credentials.on(gateway.name(), subscription.id()).stream()
                .filter(Credential::isLive)
                .forEach(credential -> keyring.settle(gateway, credential));
    }

    private void confirm(Subscription subscription, HeldLocks locks) {
        lifecycle.ifUnchanged(subscription, now -> {
            locks.verify();
            lifecycle.confirm(now);
        });
    }
}
