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

    Keyring(Credentials credentials, Subscriptions subscriptions, Apis apis, Transactions transactions) {
        this.credentials = credentials;
        this.subscriptions = subscriptions;
        this.apis = apis;
        this.transactions = transactions;
    }

    /** Records a credential for a holder that has none. */
    void prepare(Subscription subscription, Api api) {
        if (on(subscription.gateway(), subscription.holderId()).isEmpty()) {
            credentials.prepare(
                    subscription.holderId(),
                    subscription.gateway(),
                    api.security().types());
        }
    }

    /** Makes each of the holder's credentials open this access too. */
    Map<Credential, IssuedCredential> open(Gateway gateway, Access access) {
        List<Access> opens = Stream.concat(others(gateway, access).stream(), Stream.of(access))
                .toList();
        Map<Credential, IssuedCredential> issued = new LinkedHashMap<>();
        for (Credential credential : on(gateway.name(), access.holderId())) {
            issued.put(credential, gateway.issue(credentials.spec(credential, opens)));
        }
        return issued;
    }

    /** Takes this access from the holder's credentials, and revokes them when it was their last. */
    void close(Gateway gateway, Access access, HeldLocks locks) {
        List<Access> others = others(gateway, access);
        List<Credential> held = on(gateway.name(), access.holderId());
        if (others.isEmpty()) {
            transactions.run(() -> {
                locks.verify();
                held.forEach(credentials::doom);
            });
        } else {
            held.stream()
                    .filter(credential -> credential.status() == Credential.Status.LIVE)
                    .forEach(credential -> gateway.issue(credentials.spec(credential, others)));
        }
        revokeDoomed(gateway, access.holderId(), List.of(access));
    }

    void revokeDoomed(Gateway gateway, String holderId, List<Access> carried) {
        for (Credential credential : on(gateway.name(), holderId)) {
            if (credential.status() == Credential.Status.DOOMED) {
                gateway.revoke(credentials.spec(credential, carried));
                credentials.revoked(credential);
            }
        }
    }

    private List<Credential> on(String gateway, String holderId) {
        return credentials.of(holderId).stream()
                .filter(credential -> credential.gateway().equals(gateway))
                .toList();
    }

    private List<Access> others(Gateway gateway, Access access) {
        if (access.holderId().equals(access.subscriptionId())) {
            return List.of();
        }
        return subscriptions.ofHolder(access.holderId()).stream()
                .filter(other -> other.state() == State.ACTIVE
                        && other.gateway().equals(gateway.name())
                        && !other.id().equals(access.subscriptionId()))
                .map(other -> other.access(apis.get(other.apiId())))
                .toList();
    }
}
