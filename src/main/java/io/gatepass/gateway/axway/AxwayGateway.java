package io.gatepass.gateway.axway;

import io.gatepass.gateway.CredentialSpec;
import io.gatepass.gateway.CredentialType;
import io.gatepass.gateway.Gateway;
import io.gatepass.gateway.Holding;
import io.gatepass.gateway.Installation;
import io.gatepass.gateway.IssuedCredential;
import io.gatepass.gateway.Scan;
import io.gatepass.gateway.Security;
import io.gatepass.gateway.Targets;
import io.gatepass.outside.OutsideSystems;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;

/** The published frontend APIs of one Axway API Manager. */
@Component
@ConditionalOnBean(AxwaySettings.class)
final class AxwayGateway implements Gateway {
    static final String NAME = "axway";

    private final Duration scanInterval;
    private final ProxyScanner scanner;
    private final OwnApplications own;
    private final ApplicationTargets targets;
    private final ApplicationCredentials credentials;
    private final Inventory inventory;

    AxwayGateway(AxwaySettings settings, OutsideSystems systems, Installation installation, Clock clock) {
        var manager = new Manager(settings, systems, clock);
        var applications = new Applications(manager);
        this.own = new OwnApplications(manager, applications, installation);
        this.scanInterval = settings.pollInterval();
        this.scanner = new ProxyScanner(settings, manager);
        this.targets = new ApplicationTargets(settings, manager, own, clock);
        this.credentials = new ApplicationCredentials(manager, applications, own, targets);
        this.inventory = new Inventory(applications, installation);
    }

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public Duration scanInterval() {
        return scanInterval;
    }

    @Override
    public void discover(Scan scan) {
        scanner.scan(scan);
        scan.targets(targets.all());
    }

    @Override
    public Optional<Targets> targets() {
        return Optional.of(targets);
    }

    @Override
    public IssuedCredential issue(CredentialSpec credential) {
        return credentials.issue(credential);
    }

    @Override
    public void revoke(CredentialSpec credential) {
        credentials.revoke(credential);
        own.removeUnused(credential.holderId());
    }

    @Override
    public void setEnabled(CredentialSpec credential, boolean enabled) {
        credentials.setEnabled(credential, enabled);
    }

    @Override
    public List<Holding> inventory(List<Security> known) {
        return inventory.read();
    }

    @Override
    public Optional<String> suspensionCaveat(List<CredentialType> types) {
        return types.contains(CredentialType.OAUTH_CLIENT)
                ? Optional.of(
                        "API Manager gives the OAuth client no new token, but those it already has may work until they expire.")
                : Optional.empty();
    }
}
