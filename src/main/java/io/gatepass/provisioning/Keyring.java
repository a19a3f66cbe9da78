package io.gatepass.provisioning;

import io.gatepass.catalog.Catalog;
import io.gatepass.catalog.Catalogs;
import io.gatepass.credential.Credential;
import io.gatepass.credential.Credentials;
import io.gatepass.discovery.Api;
import io.gatepass.discovery.Apis;
import io.gatepass.gateway.Access;
import io.gatepass.gateway.CredentialSpec;
import io.gatepass.gateway.Gateway;
import io.gatepass.gateway.IssuedCredential;
import io.gatepass.store.Transactions;
import io.gatepass.subscription.State;
import io.gatepass.subscription.Subscription;
import io.gatepass.subscription.Subscriptions;
import java.time.Clock;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** Keeps a holder's credentials on a gateway in step with its subscriptions. The caller has the holder's lock. */
@Component
public final class Keyring {
    private final Credentials credentials;
    private final Subscriptions subscriptions;
    private final Apis apis;
    private final Catalogs catalogs;
    private final Transactions transactions;
    private final Clock clock;

    Keyring(
            Credentials credentials,
            Subscriptions subscriptions,
            Apis apis,
            Catalogs catalogs,
            Transactions transactions,
            Clock clock) {
        this.credentials = credentials;
        this.subscriptions = subscriptions;
        this.apis = apis;
        this.catalogs = catalogs;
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

    /** Makes each of the holder's credentials open this subscription too, through the access given. */
    Map<Credential, IssuedCredential> open(Gateway gateway, Subscription subscription, Access access) {
        Map<Credential, IssuedCredential> issued = new LinkedHashMap<>();
        for (Credential credential : credentials.on(gateway.name(), subscription.holderId())) {
            boolean ours = credential.isLive()
                    || (credential.status() == Credential.Status.PENDING && credential.overlap() == null);
            if (ours && fits(credential, subscription, access)) {
                List<Access> opens = Stream.concat(opens(credential, others(subscription)).stream(), Stream.of(access))
                        .toList();
                issued.put(credential, gateway.issue(credentials.spec(credential, opens)));
            }
        }
        return issued;
    }

    /** Revokes a subscription's own credentials, or takes its access from those that it shares. */
    void close(Gateway gateway, Subscription subscription, HeldLocks locks) {
        List<Credential> held = credentials.on(gateway.name(), subscription.holderId());
        if (subscription.sharesCredential()) {
            held.stream()
                    .filter(Credential::isLive)
                    .forEach(credential -> credentials.issued(
                            credential,
                            gateway.issue(credentials.spec(credential, opens(credential, others(subscription))))));
        } else {
            transactions.run(() -> {
                locks.verify();
                held.forEach(credentials::doom);
            });
        }
        retire(gateway, subscription.holderId());
    }

    /** Revokes what is doomed or whose time has come, and disables what should be disabled. */
    void retire(Gateway gateway, String holderId) {
        for (Credential credential : credentials.on(gateway.name(), holderId)) {
            boolean due = credential.diesAt() != null && !credential.diesAt().isAfter(clock.instant());
            if (due || credential.status() == Credential.Status.DOOMED) {
                if (due) {
                    credentials.doom(credential);
                }
                gateway.revoke(spec(credential));
                credentials.revoked(credential);
            } else if (credential.isLive() && credential.unsettled() && !credential.enabled()) {
                settle(gateway, credential);
            }
        }
    }

    /** Repeats every revocation and disabling. What came back has new ids, so it is looked for by name. */
    void closeAgain(Gateway gateway, String holderId) {
        for (Credential credential : credentials.ever(gateway.name(), List.of(holderId))) {
            if (credential.status() == Credential.Status.REVOKED || credential.status() == Credential.Status.DOOMED) {
                CredentialSpec spec = spec(credential);
                gateway.revoke(new CredentialSpec(
                        spec.name(), holderId, spec.types(), null, spec.proposedKeyHash(), Map.of(), spec.opens()));
            } else if (credential.isLive() && !credential.enabled()) {
                settle(gateway, credential);
            }
        }
    }

    void settle(Gateway gateway, Credential credential) {
        gateway.setEnabled(spec(credential), credential.enabled());
        credentials.settled(credential);
    }

    /** The credential with all that it is meant to open now. */
    CredentialSpec spec(Credential credential) {
        return credentials.spec(credential, opens(credential, carried(credential.gateway(), credential.holderId())));
    }

    /** The holder's subscriptions on the gateway that its credentials are meant to open. */
    List<Subscription> carried(String gateway, String holderId) {
        return carried(subscriptions.ofHolder(holderId).stream()
                .filter(subscription -> subscription.gateway().equals(gateway))
                .toList());
    }

    public static List<Subscription> carried(List<Subscription> ofHolder) {
        return ofHolder.stream()
                .filter(subscription -> !subscription.sharesCredential()
                        || (subscription.state() == State.ACTIVE && subscription.pending() == null))
                .toList();
    }

    List<Access> opens(Credential credential, List<Subscription> carried) {
        return opens(credential, carried, apis::get);
    }

    /** What the credential is meant to open of these. Needs no lock. */
    public List<Access> opens(Credential credential, List<Subscription> carried, Function<String, Api> apiById) {
        List<Access> opens = new ArrayList<>();
        for (Subscription subscription : carried) {
            Access access = subscription.access(apiById.apply(subscription.apiId()));
            if (fits(credential, subscription, access)) {
                opens.add(access);
            }
        }
        return opens;
    }

    /** An application's key is not asked to open an API that takes a client, since it may have one of those too. */
    private boolean fits(Credential credential, Subscription subscription, Access access) {
        return !subscription.sharesCredential()
                || credential.types().containsAll(access.security().types())
                || catalogs.of(subscription)
                        .filter(Catalog::hasOneCredentialPerApplication)
                        .isPresent();
    }

    private List<Subscription> others(Subscription subscription) {
        return !subscription.sharesCredential()
                ? List.of()
                : carried(subscription.gateway(), subscription.holderId()).stream()
                        .filter(other -> !other.id().equals(subscription.id()))
                        .toList();
    }
}
