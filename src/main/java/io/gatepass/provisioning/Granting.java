package io.gatepass.provisioning;

import static java.util.Objects.requireNonNull;

import io.gatepass.catalog.Catalog;
import io.gatepass.catalog.Catalogs;
import io.gatepass.credential.Credential;
import io.gatepass.credential.Credentials;
import io.gatepass.discovery.Api;
import io.gatepass.discovery.Apis;
import io.gatepass.gateway.Access;
import io.gatepass.gateway.Gateway;
import io.gatepass.gateway.Gateways;
import io.gatepass.gateway.IssuedCredential;
import io.gatepass.gateway.Target;
import io.gatepass.gateway.Targets;
import io.gatepass.subscription.Action;
import io.gatepass.subscription.Exposure;
import io.gatepass.subscription.Lifecycle;
import io.gatepass.subscription.Subscription;
import io.gatepass.subscription.TargetRef;
import io.gatepass.subscription.Warning;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Takes an approved subscription to ACTIVE. Any part may be repeated after a crash. */
@Component
final class Granting {
    private final Gateways gateways;
    private final Apis apis;
    private final Catalogs catalogs;
    private final Lifecycle lifecycle;
    private final Exposure exposure;
    private final Footprints footprints;
    private final Credentials credentials;
    private final Keyring keyring;
    private final MeterRegistry meters;
    private final Clock clock;

    Granting(
            Gateways gateways,
            Apis apis,
            Catalogs catalogs,
            Lifecycle lifecycle,
            Exposure exposure,
            Footprints footprints,
            Credentials credentials,
            Keyring keyring,
            MeterRegistry meters,
            Clock clock) {
        this.gateways = gateways;
        this.apis = apis;
        this.catalogs = catalogs;
        this.lifecycle = lifecycle;
        this.exposure = exposure;
        this.footprints = footprints;
        this.credentials = credentials;
        this.keyring = keyring;
        this.meters = meters;
        this.clock = clock;
        gateways.names().forEach(this::timer);
    }

    void grant(Subscription subscription, HeldLocks locks) {
        Gateway gateway = gateways.require(subscription.gateway());
        Api api = apis.get(subscription.apiId());
        if (api.status() == Api.Status.GONE || api.security().types().isEmpty()) {
            throw api.obstacle();
        }
        Access access = subscription.access(api);
        keyring.retire(gateway, subscription.holderId());
        Targets targets = gateway.targets().orElse(null);
        Target target = targets == null ? null : lockTarget(subscription, access, targets, locks);
        if (target != null && !accepted(subscription, target, exposure.of(api, target, requireNonNull(targets)))) {
            return;
        }
        boolean begun = lifecycle.ifUnchanged(subscription, now -> {
            locks.verify();
            footprints.begin(now);
            if (target != null) {
                footprints.enter(now, api, target);
            }
            keyring.prepare(now, api);
        });
        if (!begun) {
            return;
        }
        if (target != null) {
            access = access.in(target.id());
            requireNonNull(targets).grant(access, target);
        }
        activate(subscription, keyring.open(gateway, subscription, access), locks);
    }

    /** Puts an active subscription's access back in its target. Empty when it has changed, or that would widen what was approved. */
    Optional<Access> restore(Subscription subscription, HeldLocks locks) {
        Api api = apis.get(subscription.apiId());
        Access access = subscription.access(api);
        Targets targets = gateways.require(subscription.gateway()).targets().orElse(null);
        Target target = targets == null ? null : lockTarget(subscription, access, targets, locks);
        if (targets == null || target == null) {
            return Optional.of(access);
        }
        boolean approved = exposure.of(api, target, targets).stream()
                .allMatch(warning -> subscription.trusted()
                        || warning.isCoveredBy(subscription.warnings())
                        || (subscription.requestedTarget() == null
                                && warning.code() == Warning.Code.OPENS_TO_OTHER_KEYS));
        if (!approved || !lifecycle.ifUnchanged(subscription, now -> footprints.enter(now, api, target))) {
            return Optional.empty();
        }
        targets.grant(access.in(target.id()), target);
        return Optional.of(access.in(target.id()));
    }

    /** The target as it is under its lock, or null when the access needs none. */
    private @Nullable Target lockTarget(Subscription subscription, Access access, Targets targets, HeldLocks locks) {
        if (subscription.requestedTarget() != null) {
            String id = subscription.target() != null
                    ? subscription.target().id()
                    : targets.find(subscription.requestedTarget()).id();
            locks.target(subscription.gateway(), id);
            Target chosen = targets.find(id);
            return catalogs.of(subscription).map(Catalog::extendsTargets).orElse(true)
                    ? chosen
                    : new Target(chosen.id(), chosen.name(), chosen.opens(), false);
        }
        String name = targets.ownName(access).orElse(null);
        if (name == null) {
            return null;
        }
        locks.targetName(subscription.gateway(), name);
        if (!subscription.onGateway() && !lifecycle.ifUnchanged(subscription, footprints::begin)) {
            return null;
        }
        String id = targets.ensureOwn(access).id();
        locks.target(subscription.gateway(), id);
        return targets.find(id);
    }

    private boolean accepted(Subscription subscription, Target target, List<Warning> warnings) {
        // The target that is made for an application is meant to open all of its APIs to all of its credentials.
        boolean own = subscription.sharesCredential() && subscription.requestedTarget() == null;
        if (own || warnings.stream().allMatch(warning -> warning.isCoveredBy(subscription.warnings()))) {
            return true;
        }
        return lifecycle.ifUnchanged(subscription, now -> lifecycle.warn(now, TargetRef.of(target), warnings))
                && subscription.trusted();
    }

    private void activate(Subscription subscription, Map<Credential, IssuedCredential> issued, HeldLocks locks) {
        boolean active = lifecycle.ifUnchanged(subscription, now -> {
            locks.verify();
            issued.forEach(credentials::issued);
            if (now.pending() == null) {
                lifecycle.settle(now, Action.ACTIVATE);
            } else {
                lifecycle.confirm(now);
            }
        });
        if (active && subscription.pending() == null) {
            timer(subscription.gateway()).record(Duration.between(subscription.stateSince(), clock.instant()));
        }
    }

    private Timer timer(String gateway) {
        return Timer.builder("gatepass.provisioning")
                .description("Time from approval to a working credential")
                .tag("gateway", gateway)
                .serviceLevelObjectives(Stream.of(10, 50, 100, 500, 1_000, 5_000, 30_000, 120_000, 600_000)
                        .map(Duration::ofMillis)
                        .toArray(Duration[]::new))
                .register(meters);
    }
}
