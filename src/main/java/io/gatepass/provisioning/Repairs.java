package io.gatepass.provisioning;

import io.gatepass.common.Actor;
import io.gatepass.credential.Credentials;
import io.gatepass.gateway.Gateways;
import io.gatepass.store.Locks;
import io.gatepass.subscription.History;
import io.gatepass.subscription.Subscription;
import io.gatepass.subscription.Subscriptions;
import java.time.Duration;
import java.util.function.Predicate;
import org.springframework.stereotype.Component;

/** Brings the gateway back in line with one subscription. Each repair does nothing when the subscription has changed since it was seen. */
@Component
public final class Repairs {
    private final Gateways gateways;
    private final Subscriptions subscriptions;
    private final Credentials credentials;
    private final Granting granting;
    private final Keyring keyring;
    private final Rotations rotations;
    private final History history;
    private final Locks locks;

    Repairs(
            Gateways gateways,
            Subscriptions subscriptions,
            Credentials credentials,
            Granting granting,
            Keyring keyring,
            Rotations rotations,
            History history,
            Locks locks) {
        this.gateways = gateways;
        this.subscriptions = subscriptions;
        this.credentials = credentials;
        this.granting = granting;
        this.keyring = keyring;
        this.rotations = rotations;
        this.history = history;
        this.locks = locks;
    }

    /** Gives the access back, and puts the credentials where they belong. */
    public boolean restore(Subscription seen, String why) {
        return repair(
                seen,
                why,
                held -> granting.restore(seen, held)
                        .map(access -> {
                            keyring.open(gateways.require(seen.gateway()), seen, access)
                                    .forEach(credentials::issued);
                            return true;
                        })
                        .orElse(false));
    }

    /** Replaces a credential that is gone, and has the new one delivered. */
    public boolean reissue(Subscription seen, String why) {
        return repair(seen, why, held -> {
            boolean restored = granting.restore(seen, held).isPresent();
            if (restored) {
                rotations.rotate(
                        seen.id(), Duration.ZERO, Actor.GATEPASS, "The credential was deleted on the gateway.");
            }
            return restored;
        });
    }

    /** Switches off again what should be off. */
    public boolean disable(Subscription seen, String why) {
        return repair(seen, why, held -> {
            if (seen.target() != null) {
                held.target(seen.gateway(), seen.target().id());
            }
            credentials.on(seen.gateway(), seen.holderId()).stream()
                    .filter(credential -> credential.isLive() && !credential.enabled())
                    .forEach(credential -> keyring.settle(gateways.require(seen.gateway()), credential));
            return true;
        });
    }

    private boolean repair(Subscription seen, String why, Predicate<HeldLocks> work) {
        try (var held = new HeldLocks(locks)) {
            held.holder(seen.holderId());
            boolean repaired = subscriptions.get(seen.id()).step() == seen.step() && work.test(held);
            if (repaired) {
                history.note(subscriptions.get(seen.id()), "repair", Actor.GATEPASS, why);
            }
            return repaired;
        }
    }
}
