package io.gatepass.drift;

import io.gatepass.catalog.Catalogs;
import io.gatepass.credential.Credentials;
import io.gatepass.discovery.Api;
import io.gatepass.discovery.Apis;
import io.gatepass.gateway.Gateway;
import io.gatepass.gateway.Holding;
import io.gatepass.provisioning.Keyring;
import io.gatepass.subscription.Subscription;
import io.gatepass.subscription.Subscriptions;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.springframework.stereotype.Component;

/** Lists a gateway and then reads the store. In that order, whatever is listed and ours has its row already. */
@Component
final class Survey {
    private final Apis apis;
    private final Credentials credentials;
    private final Subscriptions subscriptions;
    private final Keyring keyring;
    private final Catalogs catalogs;
    private final Clock clock;

    Survey(
            Apis apis,
            Credentials credentials,
            Subscriptions subscriptions,
            Keyring keyring,
            Catalogs catalogs,
            Clock clock) {
        this.apis = apis;
        this.credentials = credentials;
        this.subscriptions = subscriptions;
        this.keyring = keyring;
        this.catalogs = catalogs;
        this.clock = clock;
    }

    /**
     * The differences.
     *
     * @param listed how many keys and clients of ours the gateway holds
     */
    record Result(List<Finding> findings, int listed) {}

    Result of(Gateway gateway) {
        Instant start = Instant.ofEpochMilli(clock.millis());
        List<Holding> listing = gateway.inventory(
                apis.on(gateway.name()).stream().map(Api::security).distinct().toList());
        var comparison = new Comparison(listing, start);
        List<Finding> findings = new ArrayList<>();
        for (String holderId : credentials.holders(gateway.name(), start)) {
            List<Subscription> all = subscriptions.ofHolder(holderId).stream()
                    .filter(subscription -> subscription.gateway().equals(gateway.name()))
                    .toList();
            findings.addAll(comparison.judge(new Comparison.Expected(
                    credentials.ever(gateway.name(), holderId),
                    all,
                    credential -> keyring.opens(credential, Keyring.carried(all)),
                    all.stream()
                            .anyMatch(subscription ->
                                    !subscription.sharesCredential() && catalogs.takesNewSecrets(subscription)))));
        }
        findings.addAll(comparison.orphans());
        return new Result(findings, listing.size());
    }
}
