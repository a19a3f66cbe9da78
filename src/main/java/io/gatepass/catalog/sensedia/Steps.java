package io.gatepass.catalog.sensedia;

import static java.util.Objects.requireNonNull;

import io.gatepass.common.Ids;
import io.gatepass.common.Refusal;
import io.gatepass.credential.Credential;
import io.gatepass.credential.SharedCredentials;
import io.gatepass.gateway.CredentialType;
import io.gatepass.outside.Failure;
import io.gatepass.store.Locks;
import io.gatepass.store.Transactions;
import io.gatepass.subscription.Lifecycle;
import io.gatepass.subscription.Request;
import io.gatepass.subscription.Requests;
import io.gatepass.subscription.State;
import io.gatepass.subscription.Subscription;
import io.gatepass.subscription.Subscriptions;
import io.gatepass.work.Jobs;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;

/** Takes the core to what is stored for an app. The caller has the app's lock. */
@Component
@ConditionalOnBean(SensediaSettings.class)
final class Steps {
    static final String JOB = "sensedia-leftovers";
    private static final String SLOT = "app";

    private final Apps apps;
    private final Subscriptions subscriptions;
    private final Requests requests;
    private final Lifecycle lifecycle;
    private final SharedCredentials credentials;
    private final Jobs jobs;
    private final Transactions transactions;

    Steps(
            Apps apps,
            Subscriptions subscriptions,
            Requests requests,
            Lifecycle lifecycle,
            SharedCredentials credentials,
            Jobs jobs,
            Transactions transactions) {
        this.apps = apps;
        this.subscriptions = subscriptions;
        this.requests = requests;
        this.lifecycle = lifecycle;
        this.credentials = credentials;
        this.jobs = jobs;
        this.transactions = transactions;
    }

    /** Stores the intent and waits until the gateway has confirmed it. What this call leaves undone, the job takes over. */
    void carryOut(App wanted, Turn turn, Locks.Held held) {
        String holder = wanted.holder();
        write(held, () -> {
            boolean spent = credential(wanted)
                    .filter(one -> one.isLive() || one.status() == Credential.Status.PENDING)
                    .isEmpty();
            apps.save((spent ? wanted.withCredential(null) : wanted).dueAt(turn.deadline()));
            jobs.wakeAt(JOB, holder, turn.deadline());
            end(holder, one -> one.state() == State.FAILED_TO_SUBSCRIBE, "The portal has asked again.");
        });
        if (!turn.await(() -> advance(apps.find(holder).orElseThrow(), held))) {
            throw late(holder);
        }
    }

    /**
     * Starts what is due, and says whether all is done. Access ends before other access begins, because a key cannot be in
     * two plans of one stage. The credential comes last, so that none exists for a request that fails.
     */
    boolean advance(App app, Locks.Held held) {
        List<Subscription> all = subscriptions.ofHolder(app.holder());
        List<Subscription> open =
                all.stream().filter(one -> one.state().isOpen()).toList();
        Predicate<Subscription> unwanted = one -> app.grants().stream().noneMatch(grant -> grant.isMetBy(one));
        if (open.stream().anyMatch(unwanted)) {
            write(held, () -> end(app.holder(), unwanted, "The app no longer has this API and plan in the portal."));
            return false;
        }
        if (all.stream().anyMatch(one -> one.state().isEnding())) {
            return false;
        }
        Optional<Grant> missing = app.grants().stream()
                .filter(grant -> open.stream().noneMatch(grant::isMetBy))
                .findFirst();
        if (missing.isPresent()) {
            write(held, () -> app.grants().forEach(grant -> subscribe(app, grant)));
            return false;
        }
        for (Subscription subscription : open) {
            if (subscription.state() == State.FAILED_TO_SUBSCRIBE) {
                throw Unfinished.failed(requireNonNull(subscription.error()));
            }
        }
        return open.stream().noneMatch(one -> one.state() == State.APPROVED) && supply(app, held);
    }

    /** Records that the call for this app has nothing left to do. */
    void settle(App app, Locks.Held held) {
        write(held, () -> apps.save(app.dueAt(null)));
    }

    /** Decides that the app's credential and access end. The core sees to that, however long it takes. */
    void revoke(App app, String reason, Locks.Held held) {
        write(held, () -> {
            if (app.origin().adopted()) {
                request(app);
            }
            credentials.revoke(app.holder(), SLOT);
            end(app.holder(), any -> true, reason);
            apps.remove(app);
        });
    }

    /** Whether the gateway has confirmed the end of every credential of the holder that was revoked. */
    boolean isRevoked(String holder) {
        return credentials.of(holder, SLOT).all().stream().noneMatch(one -> one.status() == Credential.Status.DOOMED);
    }

    Optional<Credential> credential(App app) {
        return credentials.of(app.holder(), SLOT).all().stream()
                .filter(one -> one.id().equals(app.credentialId()))
                .findFirst();
    }

    Unfinished late(String holder) {
        return Unfinished.late(Stream.concat(
                        credentials.of(holder, SLOT).all().stream()
                                .filter(one -> one.status() != Credential.Status.REVOKED)
                                .flatMap(one -> Stream.ofNullable(one.error())),
                        subscriptions.ofHolder(holder).stream()
                                .filter(one -> !one.state().isFinal())
                                .flatMap(one -> Stream.ofNullable(one.error())))
                .findFirst()
                .map(Failure::toString)
                .orElse("The gateway has not confirmed it yet."));
    }

    private boolean supply(App app, Locks.Held held) {
        Credential credential = credential(app).orElse(null);
        if (credential == null) {
            write(held, () -> {
                request(app);
                apps.save(app.withCredential(credentials.of(app.holder(), SLOT).all().stream()
                        .filter(one -> one.isLive() || one.status() == Credential.Status.PENDING)
                        .findFirst()
                        .orElseThrow()
                        .id()));
            });
            return false;
        }
        if (!credential.isLive() && credential.status() != Credential.Status.PENDING) {
            throw credential.error() == null
                    ? Refusal.conflict("The app's credential was revoked meanwhile. Approve the app again.")
                    : Unfinished.failed(credential.error());
        }
        return credential.isLive();
    }

    private void request(App app) {
        List<CredentialType> types = List.of(app.kind().type());
        if (app.origin().adopted()) {
            credentials.adopt(
                    app.holder(), SLOT, Sensedia.GATEWAY, types, app.origin().start());
        } else {
            credentials.request(
                    app.holder(), SLOT, Sensedia.GATEWAY, types, app.origin().start());
        }
    }

    private void subscribe(App app, Grant grant) {
        if (subscriptions.ofHolder(app.holder()).stream()
                .noneMatch(one -> one.state().isOpen() && grant.isMetBy(one))) {
            requests.submit(
                    new Request(
                            Sensedia.NAME,
                            app.origin().label() + "/" + Ids.random(12),
                            grant.apiId(),
                            app.holder(),
                            app.origin().email(),
                            grant.planId(),
                            null,
                            null,
                            Request.Standing.APPROVED),
                    Sensedia.ACTOR);
        }
    }

    private void end(String holder, Predicate<Subscription> which, String reason) {
        subscriptions.ofHolder(holder).stream()
                .filter(one -> one.state().isOpen())
                .filter(which)
                .forEach(one -> lifecycle.end(one.id(), Sensedia.ACTOR, reason));
    }

    private void write(Locks.Held held, Runnable writes) {
        transactions.run(() -> {
            held.verify();
            writes.run();
        });
    }
}
