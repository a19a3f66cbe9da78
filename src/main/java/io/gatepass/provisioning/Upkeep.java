package io.gatepass.provisioning;

import io.gatepass.credential.Credential;
import io.gatepass.credential.Credentials;
import io.gatepass.gateway.CredentialSpec;
import io.gatepass.gateway.Gateway;
import io.gatepass.gateway.Gateways;
import io.gatepass.outside.CommonFault;
import io.gatepass.outside.Fault;
import io.gatepass.store.Locks;
import io.gatepass.subscription.Subscription;
import io.gatepass.subscription.TargetRef;
import io.gatepass.work.Next;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** The gateway work on a holder's credentials that no change of a subscription's state brings with it. */
@Component
final class Upkeep {
    private static final Logger LOG = LoggerFactory.getLogger(Upkeep.class);

    private final Gateways gateways;
    private final Credentials credentials;
    private final Keyring keyring;
    private final Rotations rotations;
    private final Setbacks setbacks;
    private final Locks locks;

    Upkeep(
            Gateways gateways,
            Credentials credentials,
            Keyring keyring,
            Rotations rotations,
            Setbacks setbacks,
            Locks locks) {
        this.gateways = gateways;
        this.credentials = credentials;
        this.keyring = keyring;
        this.rotations = rotations;
        this.setbacks = setbacks;
        this.locks = locks;
    }

    /** Issues and enables. One credential's failure does not hold up the holder's others. */
    Next supply(String gateway, String holderId, int failures) {
        try (var held = new HeldLocks(locks)) {
            List<Subscription> carried = lock(gateway, holderId, held);
            Next next = Next.DONE;
            for (Credential credential : credentials.on(gateway, holderId)) {
                boolean wanted = !credential.slot().equals(Credentials.OWN)
                        || (credential.issuedAt() == null
                                && carried.stream().anyMatch(own -> own.state().isOpen()));
                try {
                    if (credential.awaitsSupply() && wanted) {
                        supply(gateways.require(gateway), credential, carried, held);
                    }
                } catch (RuntimeException e) {
                    next = setback(credential, carried, Fault.of(e), failures);
                }
            }
            return next;
        }
    }

    /** Revokes and disables, never giving up, and comes back when the next generation's time is up. */
    Next retire(String gateway, String holderId, int failures) {
        if (credentials.on(gateway, holderId).stream().noneMatch(Credential::awaitsRetirement)) {
            return Next.DONE;
        }
        try (var held = new HeldLocks(locks)) {
            lock(gateway, holderId, held);
            keyring.retire(gateways.require(gateway), holderId);
        } catch (Fault fault) {
            if (failures == 0 && fault.code() != CommonFault.WORKER_BUSY) {
                LOG.warn(
                        "A credential of {} on gateway {} is not yet revoked or disabled, which will be tried again. {}",
                        holderId,
                        gateway,
                        fault.failure());
            }
            throw fault;
        }
        return credentials.on(gateway, holderId).stream()
                .map(Credential::diesAt)
                .filter(Objects::nonNull)
                .min(Comparator.naturalOrder())
                .map(Next::at)
                .orElse(Next.DONE);
    }

    /** A call that was already on its way when its worker was paused may have brought a credential back. */
    Next undoLateCalls(String gateway, String holderId) {
        try (var held = new HeldLocks(locks)) {
            lock(gateway, holderId, held);
            keyring.closeAgain(gateways.require(gateway), holderId);
            return Next.DONE;
        }
    }

    private List<Subscription> lock(String gateway, String holderId, HeldLocks held) {
        held.holder(holderId);
        List<Subscription> carried = keyring.carried(gateway, holderId);
        carried.stream()
                .map(Subscription::target)
                .filter(Objects::nonNull)
                .map(TargetRef::id)
                .distinct()
                .sorted()
                .forEach(id -> held.target(gateway, id));
        return carried;
    }

    private void supply(Gateway gateway, Credential credential, List<Subscription> carried, HeldLocks held) {

        if (credential.isLive()) {
            keyring.settle(gateway, credential);
        } else {
            CredentialSpec spec = keyring.spec(credential);
            if (spec.proposedKey() != null) {
                rotations.issued(credential, gateway.issue(spec), carried, held);
            }
        }
    }

    private Next setback(Credential credential, List<Subscription> carried, Fault fault, int failures) {
        if (fault.code() != CommonFault.WORKER_BUSY) {
            String what = "Credential " + credential.name() + " on gateway " + credential.gateway();
            if (!fault.isTransient() || (!credential.isLive() && setbacks.isOverdue(credential.createdAt()))) {
                rotations.failed(credential, fault.failure(), carried);
                LOG.error("{} could not be {}. {}", what, credential.isLive() ? "enabled" : "issued", fault.failure());
            } else if (credential.error() == null) {
                credentials.delayed(credential, fault.failure());
                LOG.warn("{} is delayed and will be tried again. {}", what, fault.failure());
            }
        }
        return Next.retry(fault, failures, Setbacks.LONGEST_WAIT);
    }
}
