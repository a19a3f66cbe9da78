package io.gatepass.crash;

import io.gatepass.crash.Inbox.Posted;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Compares what subscribers were promised with what the gateways hold and the receivers took. It asks Gatepass nothing. */
final class Verdict {
    enum Breach {
        LOST,
        DUPLICATED,
        ORPHANED,
        ALIVE_AFTER_REVOCATION,
        UNDELIVERED,
        /** A notification came again under another Message-ID or webhook-id. */
        UNSTABLE_IDS
    }

    record Finding(Breach breach, String what) {}

    private final List<Finding> findings = new ArrayList<>();
    private final Inbox inbox;

    Verdict(List<Subscriber> subscribers, Estate estate, Inbox inbox) {
        this.inbox = inbox;
        Map<String, String> credentials = estate.credentials();
        Map<String, String> unclaimed = new HashMap<>(credentials);
        for (Subscriber subscriber : subscribers) {
            Set<String> held = subscriber.ownAmong(credentials);
            unclaimed.keySet().removeAll(held);
            judgeCredentials(subscriber, held);
            judgeDeliveries(subscriber);
        }
        unclaimed.values().forEach(name -> note(Breach.ORPHANED, true, "a credential in " + name));
        judgeTargets(
                subscribers.stream().filter(subscriber -> !subscriber.ended()).toList(), estate);
    }

    List<Finding> findings() {
        return findings;
    }

    @Override
    public String toString() {
        return Arrays.stream(Breach.values())
                .map(breach -> findings.stream()
                                .filter(finding -> finding.breach() == breach)
                                .count() + " "
                        + breach.name().toLowerCase(Locale.ROOT).replace('_', ' '))
                .collect(Collectors.joining(", "));
    }

    private void judgeCredentials(Subscriber subscriber, Set<String> held) {
        String id = subscriber.id();
        note(Breach.LOST, subscriber.refusedOnArrival(), id + " was sent a credential that did not work");
        note(Breach.DUPLICATED, subscriber.twinOnArrival(), id + " had a second credential when one was delivered");
        if (subscriber.leaves != Subscriber.Leaves.NEVER) {
            note(Breach.LOST, !subscriber.ended(), id + " never became UNSUBSCRIBED");
            note(
                    Breach.ALIVE_AFTER_REVOCATION,
                    !subscriber.aliveWhenEnded().isEmpty(),
                    id + " when it became UNSUBSCRIBED");
            note(Breach.ALIVE_AFTER_REVOCATION, subscriber.ended() && !held.isEmpty(), id + " at the end");
            return;
        }
        List<Posted> delivered = inbox.credentials(subscriber.address);
        boolean works = delivered.stream()
                .filter(credential -> credential.generation() == subscriber.generations())
                .anyMatch(subscriber.offer.accepts());
        note(Breach.LOST, !works, id + " has no working generation " + subscriber.generations());
        for (String secret : held) {
            Optional<Posted> sent = delivered.stream()
                    .filter(credential -> credential.secret().equals(secret))
                    .findFirst();
            note(
                    Breach.DUPLICATED,
                    sent.isEmpty() && held.size() > 1,
                    id + " has a credential beside the delivered one");
            note(
                    Breach.ALIVE_AFTER_REVOCATION,
                    sent.isPresent() && sent.get().generation() < subscriber.generations(),
                    id + " has a generation that was rotated out");
        }
    }

    /** Whoever leaves in haste is not owed the last credential, since a revoked one is not sent. */
    private void judgeDeliveries(Subscriber subscriber) {
        String id = subscriber.id();
        int owed = subscriber.generations() - (subscriber.leaves == Subscriber.Leaves.IN_HASTE ? 1 : 0);
        for (int generation = 1; generation <= owed; generation++) {
            note(
                    Breach.UNDELIVERED,
                    inbox.onBothChannels(subscriber.address, generation).isEmpty(),
                    id + " generation " + generation);
        }
        List<Posted> posted = inbox.posted(subscriber.address);
        note(
                Breach.UNDELIVERED,
                subscriber.ended()
                        && posted.stream().noneMatch(call -> call.event().equals("unsubscribed")),
                id + " was not told of its end");
        note(
                Breach.DUPLICATED,
                posted.stream().anyMatch(call -> !call.subscriptionId().equals(id)),
                id + " has a twin subscription");
        note(
                Breach.DUPLICATED,
                posted.stream().anyMatch(call -> call.generation() > subscriber.generations()),
                id + " has a generation that nobody asked for");
        posted.stream()
                .collect(Collectors.groupingBy(call -> call.event() + " " + call.generation()))
                .forEach((event, calls) -> {
                    note(
                            Breach.DUPLICATED,
                            calls.stream().map(Posted::secret).distinct().count() > 1,
                            id + " got two secrets for " + event);
                    note(
                            Breach.UNSTABLE_IDS,
                            calls.stream().map(Posted::id).distinct().count() > 1
                                    || calls.get(0).id() == null,
                            id + " webhook " + event);
                });
        for (Posted credential : inbox.credentials(subscriber.address)) {
            Set<String> ids = inbox.mailsWith(subscriber.address, credential);
            note(Breach.UNSTABLE_IDS, ids.size() > 1 || ids.contains(null), id + " mail " + credential.generation());
        }
    }

    private void judgeTargets(List<Subscriber> staying, Estate estate) {
        List<String> applications = estate.ownApplications();
        Set<String> seen = new HashSet<>();
        Stream.concat(estate.ownPlans().stream(), applications.stream())
                .forEach(name -> note(Breach.DUPLICATED, !seen.add(name), "a second target " + name));
        applications.forEach(name -> note(
                Breach.ORPHANED,
                staying.stream().noneMatch(subscriber -> name.endsWith(subscriber.id())),
                "application " + name));
        estate.offers.forEach(offer -> note(
                Breach.ORPHANED,
                offer.targetOpen().getAsBoolean()
                        && staying.stream().noneMatch(subscriber -> subscriber.offer.equals(offer)),
                "the access of shared target " + offer.target() + " to " + offer.externalId()));
    }

    private void note(Breach breach, boolean found, String what) {
        if (found) {
            findings.add(new Finding(breach, what));
        }
    }
}
