package io.gatepass.crash;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertAll;

import io.gatepass.common.Threads;
import io.gatepass.testing.Postgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * Kills real processes while gateways, mail server and webhook time out, throttle and lose replies. The seed fixes the
 * script, the faults and the kills by the number of the call that they meet; which call that is depends on timing.
 */
class CrashTest {
    private final Size size = Size.chosen();

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path logs;

    /** Side by side, since each spends much of its time waiting for a lease or a retry. */
    @Test
    void nothingIsLostDuplicatedOrLeftBehind() {
        ExecutorService both = Threads.pool("set-up", 2);
        Future<?> postgres = both.submit(() -> survive("Two instances on PostgreSQL", 2, Postgres.newDatabase()));
        Future<?> sqlite = both.submit(() -> survive("One instance on SQLite", 1, Map.of()));
        both.shutdown();
        assertAll(postgres::get, sqlite::get);
    }

    private Void survive(String setUp, int instances, Map<String, String> database) throws IOException {
        Path folder = Files.createDirectory(logs.resolve(setUp.replace(' ', '-')));
        try (var run = new Run(size, folder, instances, database)) {
            Verdict verdict = run.play();
            String summary = setUp + ": " + run + ": " + verdict;
            System.out.println(summary);

            assertThat(verdict.findings())
                    .as("%s. The logs are in %s", summary, folder)
                    .isEmpty();
            assertThat(run.killsInFlight()).as(summary).isEqualTo(size.kills());
            assertThat(run.mishaps()).as(summary).containsOnlyKeys("aws", "axway", "mail", "webhook");
            return null;
        }
    }
}
