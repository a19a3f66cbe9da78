package io.gatepass.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.discovery.Discovery;
import io.gatepass.gateway.FakeGateway;
import io.gatepass.gateway.KeyPlacement;
import io.gatepass.gateway.Security;
import io.gatepass.testing.Eventually;
import io.gatepass.testing.Logs;
import io.gatepass.testing.RunningGatepass;
import io.gatepass.work.Workers;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.springframework.jdbc.core.simple.JdbcClient;

/** An instance falls silent in the middle of its work, the other takes over, and then the first goes on. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class PausedInstanceTest {
    private TwoInstances cluster;
    private FakeGateway gateway;

    @BeforeAll
    void start() {
        cluster = new TwoInstances(
                Map.of(RunningGatepass.APPROVAL_MODE, "auto", "GATEPASS_GATEWAYS", "local", "GATEPASS_LEASE", "2s"));
        gateway = cluster.gateway;
    }

    @AfterAll
    void stop() {
        cluster.close();
    }

    @Test
    void aKeyThatItMakesAfterTheSubscriptionEndedIsRevokedAgain() throws Exception {
        String api = gateway.publish();
        String apiId = cluster.first.apiId(api);
        var pause = new Pause();
        gateway.before("issue", pause);
        String id = cluster.first.request(apiId, "dev@example.com");

        String key;
        try (var silence = TwoInstances.silence(pause.instance())) {
            pause.other().awaitState(id, "ACTIVE");
            key = pause.other().act(id, "reveal").text("key");
            assertThat(gateway.accepts(key, api)).isTrue();
            pause.other().end(id);
        }
        var cameBack = new CompletableFuture<Boolean>();
        gateway.after("issue", () -> cameBack.complete(gateway.accepts(key, api)));
        pause.end();

        assertThat(cameBack).succeedsWithin(Duration.ofSeconds(30)).isEqualTo(true);
        Eventually.holds(() -> assertThat(gateway.keysOf(id)).isEmpty());
        assertThat(pause.other().subscription(id).text("state")).isEqualTo("UNSUBSCRIBED");
    }

    @Test
    void itsOldListingDoesNotOverwriteANewerOne() throws Exception {
        String api = gateway.publish();
        String apiId = cluster.first.apiId(api);
        Eventually.get(() -> cluster.first.bean(Discovery.class).isCurrent(gateway), current -> current);
        Security security = Security.apiKey(List.of(KeyPlacement.header("X-Key")));
        gateway.publish(api, "Older", security);
        var pause = new Pause();
        gateway.after("discover", pause);
        cluster.first.bean(Discovery.class).scanNow(gateway);

        try (var silence = TwoInstances.silence(pause.instance())) {
            gateway.publish(api, "Newer", security);
            Eventually.holds(
                    () -> assertThat(pause.other().admin().get("/apis/" + apiId).text("name"))
                            .isEqualTo("Newer"));
        }
        pause.end();
        Eventually.holds(() -> assertThat(Logs.with("The job discover:fake (-) was taken over"))
                .isNotEmpty());

        assertThat(pause.other().admin().get("/apis/" + apiId).text("name")).isEqualTo("Newer");
    }

    /** Stops the first thread that comes by, on whichever instance. */
    private final class Pause implements Runnable {
        private final CompletableFuture<String> job = new CompletableFuture<>();
        private final CompletableFuture<Boolean> over = new CompletableFuture<>();
        private RunningGatepass paused;

        @Override
        public void run() {
            if (job.complete(Thread.currentThread().getName().replaceFirst("-\\d+$", ""))) {
                over.orTimeout(60, TimeUnit.SECONDS).join();
            }
        }

        RunningGatepass instance() {
            if (paused == null) {
                String name = job.orTimeout(30, TimeUnit.SECONDS).join();
                String by = cluster.first
                        .bean(JdbcClient.class)
                        .sql("select picked_by from scheduled_tasks where task_name = ? and picked")
                        .param(name)
                        .query(String.class)
                        .single();
                paused = by.equals(cluster.first.bean(Workers.class).instance()) ? cluster.first : cluster.second;
            }
            return paused;
        }

        RunningGatepass other() {
            return instance() == cluster.first ? cluster.second : cluster.first;
        }

        void end() {
            over.complete(true);
        }
    }
}
