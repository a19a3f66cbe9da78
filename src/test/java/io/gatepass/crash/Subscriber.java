package io.gatepass.crash;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.crash.Estate.Offer;
import io.gatepass.crash.Inbox.Posted;
import io.gatepass.testing.Reply;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;

/** One consumer's part in the script, and what Gatepass has acknowledged of it. */
final class Subscriber {
    enum Leaves {
        NEVER,
        /** Once the last credential has arrived. */
        SERVED,
        /** While the last credential is being made or sent. */
        IN_HASTE
    }

    final String address;
    final Offer offer;
    final Leaves leaves;

    private final int rotations;
    private final int looksBeforeLeaving;
    private final String overlap;
    private final Cluster cluster;
    private final Inbox inbox;
    private final Estate estate;

    private volatile String id;
    private volatile int generations;
    private volatile boolean ended;
    private volatile boolean done;
    private volatile boolean refusedOnArrival;
    private volatile boolean twinOnArrival;
    private volatile Set<String> aliveWhenEnded = Set.of();

    Subscriber(int number, Size size, Cluster cluster, Inbox inbox, Estate estate) {
        this.cluster = cluster;
        this.inbox = inbox;
        this.estate = estate;
        SplittableRandom random = size.random("subscriber " + number);
        address = "dev" + number + "@example.com";
        offer = estate.offers.get(number % estate.offers.size());
        rotations = List.of(0, 0, 0, 0, 0, 1, 1, 2).get(random.nextInt(8));
        boolean stays = !offer.passing() && random.nextInt(4) > 0;
        leaves = stays ? Leaves.NEVER : random.nextBoolean() ? Leaves.SERVED : Leaves.IN_HASTE;
        looksBeforeLeaving = random.nextInt(8);
        overlap = random.nextBoolean() ? "0s" : "1s";
    }

    /** Stops where Gatepass fails to do its part, which the verdict then shows. */
    void play(String apiId) {
        subscribe(apiId);
        while (generations <= rotations) {
            if (!receive()) {
                return;
            }
            rotate();
        }
        if (leaves == Leaves.IN_HASTE) {
            var looks = new AtomicInteger();
            cluster.progress()
                    .await(() -> looks.getAndIncrement() == looksBeforeLeaving
                            || inbox.onBothChannels(address, generations).isPresent());
        } else if (!receive()) {
            return;
        }
        if (leaves != Leaves.NEVER) {
            unsubscribe();
        }
        done = true;
    }

    /** Null until the request is acknowledged. */
    String id() {
        return id;
    }

    /** The newest generation that Gatepass has promised. */
    int generations() {
        return generations;
    }

    /** Whether Gatepass has shown it as UNSUBSCRIBED. */
    boolean ended() {
        return ended;
    }

    boolean isUnderWay() {
        return id != null && !done;
    }

    /** Whether a credential did not work at the moment it was delivered. */
    boolean refusedOnArrival() {
        return refusedOnArrival;
    }

    /** Whether the gateway held another credential for it at a delivery. A later revocation would hide that. */
    boolean twinOnArrival() {
        return twinOnArrival;
    }

    /** The secrets that its gateway still held when UNSUBSCRIBED was first seen. */
    Set<String> aliveWhenEnded() {
        return aliveWhenEnded;
    }

    /** Its secrets among these credentials: those that were delivered to it, and those that bear its id. */
    Set<String> ownAmong(Map<String, String> credentials) {
        Set<String> delivered = delivered();
        return credentials.keySet().stream()
                .filter(secret ->
                        delivered.contains(secret) || credentials.get(secret).contains(id))
                .collect(Collectors.toSet());
    }

    private Set<String> delivered() {
        return inbox.credentials(address).stream().map(Posted::secret).collect(Collectors.toSet());
    }

    private void subscribe(String apiId) {
        Map<String, String> body = new TreeMap<>(Map.of("apiId", apiId, "email", address));
        body.compute("target", (name, none) -> offer.target());
        id = cluster.call(api -> api.with("Idempotency-Key", address).post("/subscriptions", body))
                .expect(201)
                .text("id");
        generations = 1;
        cluster.progress().made();
    }

    private boolean receive() {
        boolean arrived = cluster.progress()
                .await(() -> inbox.onBothChannels(address, generations).isPresent());
        if (arrived
                && !offer.accepts()
                        .test(inbox.onBothChannels(address, generations).orElseThrow())) {
            refusedOnArrival = true;
        }
        if (arrived && !delivered().containsAll(ownAmong(estate.credentials()))) {
            twinOnArrival = true;
        }
        return arrived;
    }

    /** A rotation takes no idempotency key, so after a lost reply the history says whether to ask again. */
    private void rotate() {
        cluster.call(api -> {
                    Reply history = api.get(path("/history?limit=1000"));
                    return history.status() != 200
                                    || Collections.frequency(history.each("action"), "rotate") == generations
                            ? history
                            : api.post(path("/rotate"), Map.of("overlap", overlap));
                })
                .expect(200);
        generations = generations + 1;
    }

    /** A 409 answers the repeat of a request whose reply was lost. */
    private void unsubscribe() {
        Reply reply = cluster.call(api -> api.post(path("/unsubscribe")));
        assertThat(reply.text("state")).as(reply.body()).isIn("UNSUBSCRIBE_INITIATED", "UNSUBSCRIBED");
        ended = cluster.progress()
                .await(() -> cluster.once(api -> api.get(path("")))
                        .filter(now -> now.text("state").equals("UNSUBSCRIBED"))
                        .isPresent());
        if (ended) {
            aliveWhenEnded = ownAmong(estate.credentials());
        }
    }

    private String path(String rest) {
        return "/subscriptions/" + id + rest;
    }
}
