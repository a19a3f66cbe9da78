package io.gatepass.crash;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.common.Threads;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Plays the script against one installation, and kills its instances on the way. */
final class Run implements AutoCloseable {
    /** How many subscribers are under way at most. */
    private static final int AT_ONCE = 48;

    private final Size size;
    private final Estate estate = new Estate();
    private final Inbox inbox = new Inbox();
    private final Progress progress = new Progress();
    private final Weather weather;
    private final Cluster cluster;
    private final ExecutorService threads = Threads.pool("subscriber", AT_ONCE);
    private final List<Subscriber> subscribers = new ArrayList<>();
    private final List<CompletableFuture<Void>> parts = new ArrayList<>();
    private final long startNanos = System.nanoTime();
    private Map<String, String> apiIds;
    private int kills;
    private int killsInFlight;
    private int killsInACall;

    /** With no variables for the database it is SQLite. The folder gets the instances' logs. */
    Run(Size size, Path folder, int instances, Map<String, String> database) {
        this.size = size;
        weather = new Weather(size);
        cluster = new Cluster(
                Stream.generate(() -> new Instance(folder, database, estate, inbox, weather))
                        .limit(instances)
                        .toList(),
                progress);
    }

    Verdict play() {
        cluster.instances().forEach(Instance::start);
        cluster.instances().forEach(instance -> instance.awaitStart(progress));
        progress.await(() -> cluster.apiIds().size() == estate.offers.size());
        apiIds = cluster.apiIds();
        assertThat(apiIds).hasSameSizeAs(estate.offers);

        weather.stormy(true);
        SplittableRandom random = size.random("kills");
        int share = Math.max(2, size.subscriptions() / (size.kills() + 1));
        while (killsInFlight < size.kills() && kills < 2 * size.kills()) {
            crash(random, share);
        }
        admit(size.subscriptions() - subscribers.size());
        progress.await(() -> subscribers.stream().filter(Subscriber::isUnderWay).count() <= share / 2);
        weather.stormy(false);

        parts.forEach(CompletableFuture::join);
        progress.await(() -> cluster.call(api -> api.get("/notifications?state=PENDING"))
                .items()
                .isEmpty());
        progress.await(() -> new Verdict(subscribers, estate, inbox).findings().isEmpty());
        return new Verdict(subscribers, estate, inbox);
    }

    int killsInFlight() {
        return killsInFlight;
    }

    Map<String, Integer> mishaps() {
        return weather.mishaps();
    }

    @Override
    public String toString() {
        return "seed %d, %d subscriptions, %d rotations, %d unsubscribes, %d SIGKILLs (%d with work in flight, %d during a call), faults %s, %d repeated deliveries, %d s"
                .formatted(
                        size.seed(),
                        subscribers.size(),
                        subscribers.stream()
                                .mapToInt(subscriber -> subscriber.generations() - 1)
                                .sum(),
                        subscribers.stream().filter(Subscriber::ended).count(),
                        kills,
                        killsInFlight,
                        killsInACall,
                        weather.mishaps(),
                        inbox.repeats(),
                        Duration.ofNanos(System.nanoTime() - startNanos).toSeconds());
    }

    @Override
    public void close() throws IOException {
        threads.shutdownNow();
        try (estate) {
            cluster.close();
        }
    }

    /** Kills an instance in the middle of the next share of subscribers, some of whom come while it is down. */
    private void crash(SplittableRandom random, int share) {
        Instance victim =
                cluster.instances().get(random.nextInt(cluster.instances().size()));
        int before = share * 3 / 4;
        Line.Moment moment = Line.Moment.values()[random.nextInt(Line.Moment.values().length)];
        Line.Trap trap = victim.line.setTrap(
                moment, random.nextInt(4 * before / cluster.instances().size()));
        try {
            admit(before);
            awaitSpringing(trap);

            boolean inACall = victim.line.openCalls() > 0;
            boolean inFlight = subscribers.stream().anyMatch(Subscriber::isUnderWay);
            victim.kill();
            kills++;
            killsInFlight += inFlight ? 1 : 0;
            killsInACall += inACall ? 1 : 0;
        } finally {
            trap.released().complete(null);
        }
        victim.start();
        admit(share - before);
        victim.awaitStart(progress);
    }

    /** When the other instance took all the work, more subscribers come than were planned. */
    private void awaitSpringing(Line.Trap trap) {
        while (true) {
            try {
                trap.sprung().copy().orTimeout(1, TimeUnit.SECONDS).join();
                return;
            } catch (CompletionException notYet) {
                assertThat(!progress.standsStill() && subscribers.size() < 3 * size.subscriptions())
                        .as("The instance that is to be killed does some work")
                        .isTrue();
                if (parts.stream().allMatch(CompletableFuture::isDone)) {
                    admit(2);
                }
            }
        }
    }

    /** Returns when each has a thread. */
    private void admit(int count) {
        for (int i = 0; i < count; i++) {
            progress.awaitQuietly(
                    () -> parts.stream().filter(part -> !part.isDone()).count() < AT_ONCE);
            var subscriber = new Subscriber(subscribers.size(), size, cluster, inbox, estate);
            subscribers.add(subscriber);
            parts.add(CompletableFuture.runAsync(
                    () -> subscriber.play(apiIds.get(subscriber.offer.externalId())), threads));
        }
    }
}
