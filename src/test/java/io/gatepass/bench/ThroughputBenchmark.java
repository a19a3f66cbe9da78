package io.gatepass.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.store.Dialect;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Many approved subscriptions over 128 targets, on a gateway whose calls take 50 ms. The first round shares the processor with the JIT compiler, and is reported apart. */
class ThroughputBenchmark {
    private static final int TARGETS = 128;
    private static final int SUBSCRIPTIONS = Integer.getInteger("bench.subscriptions", 2000);
    private static final int FEW_WORKERS = 8;

    @TempDir
    Path folder;

    @Test
    void manyWorkersAreTwentyTimesAsFastAsOne() throws IOException {
        double one;
        try (var installation = start(Dialect.SQLITE, 1)) {
            one = rate(installation, spread(installation, SUBSCRIPTIONS / 10));
        }
        try (var installation = start(Dialect.SQLITE, 64)) {
            double cold = rate(installation, spread(installation, SUBSCRIPTIONS));
            double spread = rate(installation, spread(installation, SUBSCRIPTIONS));
            double grouped = rate(installation, installation.request(SUBSCRIPTIONS, n -> n * TARGETS / SUBSCRIPTIONS));
            Figures.print(
                    "Workers: one %.2f/s; 64 with targets in random order %.1f/s (%.1f times), target by target %.1f/s (%.1f times); right after the start %.1f/s (%.1f times)",
                    one, spread, spread / one, grouped, grouped / one, cold, cold / one);
            assertThat(List.of(spread / one, grouped / one)).allMatch(ratio -> ratio >= 20, "at least 20");
        }
    }

    @Test
    void twoInstancesAreNearlyTwiceAsFastAsOne() throws IOException {
        try (var installation = start(Dialect.POSTGRESQL, FEW_WORKERS)) {
            double cold = rate(installation.start(), spread(installation, SUBSCRIPTIONS));
            double two = rate(installation, spread(installation, SUBSCRIPTIONS));
            double one = rate(installation.stopLast(), spread(installation, SUBSCRIPTIONS));
            Figures.print(
                    "Instances with %d workers each: one %.1f/s, two %.1f/s (%.2f times); two right after the start %.1f/s (%.2f times)",
                    FEW_WORKERS, one, two, two / one, cold, cold / one);
            assertThat(two / one).isGreaterThanOrEqualTo(1.7);
        }
    }

    private AwsInstallation start(Dialect dialect, int workers) throws IOException {
        return new AwsInstallation(folder, dialect, TARGETS, Map.of("GATEPASS_WORKERS", String.valueOf(workers)))
                .start();
    }

    private static List<String> spread(AwsInstallation installation, int count) {
        int[] targets = new Random(1).ints(count, 0, TARGETS).toArray();
        return installation.request(count, n -> targets[n]);
    }

    private static double rate(AwsInstallation installation, List<String> ids) {
        installation.aws.trouble().clear();
        double rate = ids.size() / installation.provision(ids);
        assertThat(installation.aws.trouble().calls(".*")).isGreaterThanOrEqualTo(3 * ids.size());
        return rate;
    }
}
