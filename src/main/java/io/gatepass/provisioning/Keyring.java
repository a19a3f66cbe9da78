package io.gatepass.provisioning;

import io.gatepass.credential.Credential;
import io.gatepass.credential.Credentials;
import io.gatepass.discovery.Api;
import io.gatepass.discovery.Apis;
import io.gatepass.gateway.Access;
import io.gatepass.gateway.Gateway;
import io.gatepass.gateway.IssuedCredential;
import io.gatepass.store.Transactions;
import io.gatepass.subscription.State;
import io.gatepass.subscription.Subscription;
import io.gatepass.subscription.Subscriptions;
import java.time.Clock;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** Keeps a holder's credentials on a gateway in step with its subscriptions. The caller has the holder's lock. */
@Component
final class Keyring {
    private final Credentials credentials;
    private final Subscriptions subscriptions;
    private final Apis apis;
    private final Transactions transactions;
    private final Clock clock;

    Keyring(Credentials credentials, Subscriptions subscriptions, Apis apis, Transactions transactions, Clock clock) {
        this.credentials = credentials;
        this.subscriptions = subscriptions;
        this.apis = apis;
        this.transactions = transactions;
        this.clock = clock;
    }

    /** Records a credential for a subscription that has one of its own. */
    void prepare(Subscription subscription, Api api) {
        if (!subscription.sharesCredential()) {
            credentials.prepare(
                    subscription.id(),
                    Credentials.OWN,
                    subscription.gateway(),
                    api.security().types(),
                    null);
        }
    }

    /** Makes each of the holder's credentials open this access too. */
    Map<Credential, IssuedCredential> open(Gateway gateway, Access access) {
        List<Access> opens = Stream.concat(others(gateway, access).stream(), Stream.of(access))
                .toList();
        Map<Credential, IssuedCredential> issued = new LinkedHashMap<>();
        for (Credential credential : credentials.on(gateway.name(), access.holderId())) {
            if (credential.isLive()
                    || (credential.status() == Credential.Status.PENDING && credential.overlap() == null)) {
                issued.put(credential, gateway.issue(credentials.spec(credential, opens)));
            }
        }
        return issued;
    }

    /** Revokes a subscription's own credentials, or takes its access from those that it shares. */
    void close(Gateway gateway, Access access, HeldLocks locks) {
        List<Credential> held = credentials.on(gateway.name(), access.holderId());
        if (access.holderId().equals(access.subscriptionId())) {
            transactions.run(() -> {
                locks.verify();
                held.forEach(credentials::doom);
            });
        } else {
            List<Access> others = others(gateway, access);
            held.stream()
                    .filter(Credential::isLive)
                    .forEach(credential ->
                            credentials.issued(credential, gateway.issue(credentials.spec(credential, others))));
        }
        retire(gateway, access.holderId(), List.of(access));
    }

    /** Revokes what is doomed or whose time has come, and disables what should be disabled. */
    void retire(Gateway gateway, String holderId, List<Access> carried) {
        for (Credential credential : credentials.on(gateway.name(), holderId)) {
            boolean due = credential.diesAt() != null && !credential.diesAt().isAfter(clock.instant());
            if (due || credential.status() == Credential.Status.DOOMED) {
                if (due) {
                    credentials.doom(credential);
                }
                gateway.revoke(credentials.spec(credential, carried));
                credentials.revoked(credential);
            } else if (credential.isLive() && credential.unsettled() && !credential.enabled()) {
                settle(gateway, credential, carried);
            }
        }
    }

    void settle(Gateway gateway, Credential credential, List<Access> opens) {
        gateway.setEnabled(credentials.spec(credential, opens), credential.enabled());
        credentials.settled(credential);
    }

    /** The holder's subscriptions on the gateway that its credentials are meant to open. */
    List<Subscription> carried(String gateway, String holderId) {
        return subscriptions.ofHolder(holderId).stream()
                .filter(subscription -> subscription.gateway().equals(gateway))
                .filter(subscription -> subscription.sharesCredential()
                        ? subscription.state() == State.ACTIVE && subscription.pending() == null
                        : subscription.onGateway())
                .toList();
    }

    List<Access> accesses(List<Subscription> carried) {
        return carried.stream()
                .map(subscription -> subscription.access(apis.get(subscription.apiId())))
                .toList();
    }

    private List<Access> others(Gateway gateway, Access access) {
        return access.holderId().equals(access.subscriptionId())
                ? List.of()
                : accesses(carried(gateway.name(), access.holderId()).stream()
                        .filter(other -> !other.id().equals(access.subscriptionId()))
                        .toList());
    }
}
