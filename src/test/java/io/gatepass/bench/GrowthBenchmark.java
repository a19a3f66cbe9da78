package io.gatepass.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.store.Dialect;
import io.gatepass.testing.Client;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.util.StringUtils;

/** A small and a large installation run side by side and take each request in turn, so that noise meets both alike. */
class GrowthBenchmark {
    private static final double TARGET = 1.5;
    private static final int LARGE = Integer.getInteger("bench.subscriptions", 100_000);
    private static final int SMALL = LARGE / 10;
    private static final int WARM_UP = 50;
    private static final int SAMPLES = 101;

    @TempDir
    Path folder;

    private interface Work {
        void run(Side side) throws InterruptedException;
    }

    private record Side(LocalInstallation gatepass, Client consumer, String deepCursor) {
        static Side filled(LocalInstallation gatepass, int stored) throws Exception {
            LocalInstallation.writeApis(gatepass.apisDir, LARGE / Clones.EACH, "1.0.0");
            gatepass.start();
            Clones.fill(gatepass, stored, stored / Clones.EACH);
            String nearTheEnd = gatepass.admin
                    .get("/subscriptions?state=SUSPENDED&limit=" + (Clones.EACH - 2))
                    .text("next");
            assertThat(nearTheEnd).isNotEmpty();
            return new Side(gatepass, gatepass.consumer(Clones.consumer(1)), nearTheEnd);
        }

        void page(String query) {
            page(gatepass.admin, query);
        }

        void page(Client caller, String query) {
            String body = caller.get("/subscriptions" + query).expect(200).body();
            assertThat(StringUtils.countOccurrencesOf(body, "\"apiId\"")).isEqualTo(Clones.EACH);
        }
    }

    @ParameterizedTest
    @EnumSource(Dialect.class)
    void tenTimesTheSubscriptionsSlowNothingDown(Dialect dialect) throws Exception {
        Map<String, Work> works = new LinkedHashMap<>();
        works.put("First page", side -> side.page(""));
        works.put("Deep page", side -> side.page("?cursor=" + side.deepCursor));
        works.put("Page of a common state", side -> side.page("?state=ACTIVE"));
        works.put("Page of a rare state", side -> side.page("?state=SUSPENDED"));
        works.put("Page of an API", side -> side.page("?apiId=local-api1"));
        works.put("Page of an API and a state", side -> side.page("?apiId=local-api1&state=ACTIVE"));
        works.put("Page of a consumer", side -> side.page(side.consumer, ""));
        works.put("Page of a consumer and a state", side -> side.page(side.consumer, "?state=ACTIVE"));
        works.put("Provisioning", side -> side.gatepass.provision("api0", "new@example.com"));

        try (var one = new LocalInstallation(folder.resolve("small"), dialect);
                var other = new LocalInstallation(folder.resolve("large"), dialect)) {
            Side small = Side.filled(one, SMALL);
            Side large = Side.filled(other, LARGE);
            for (Work work : works.values()) {
                medians(work, WARM_UP, small, large);
            }
            Map<String, Double> ratios = new LinkedHashMap<>();
            for (var work : works.entrySet()) {
                double[] millis = medians(work.getValue(), SAMPLES, small, large);
                ratios.put(work.getKey(), millis[1] / millis[0]);
                Figures.print(
                        "%s on %s: %.1f ms with %,d stored, %.1f ms with %,d, %.2f times (target: at most %.1f)",
                        work.getKey(), dialect, millis[0], SMALL, millis[1], LARGE, millis[1] / millis[0], TARGET);
            }
            assertThat(ratios)
                    .allSatisfy((name, ratio) -> assertThat(ratio).as(name).isLessThanOrEqualTo(TARGET));
        }
    }

    /** In milliseconds, for each side. The side that goes first changes with every sample. */
    private static double[] medians(Work work, int samples, Side small, Side large) throws InterruptedException {
        Side[] sides = {small, large};
        List<List<Long>> nanos = List.of(new ArrayList<>(), new ArrayList<>());
        for (int sample = 0; sample < samples; sample++) {
            for (int turn = 0; turn < sides.length; turn++) {
                int side = (sample + turn) % sides.length;
                long start = System.nanoTime();
                work.run(sides[side]);
                nanos.get(side).add(System.nanoTime() - start);
            }
        }
        return nanos.stream()
                .mapToDouble(times -> Figures.percentile(times, 0.5) / 1e6)
                .toArray();
    }
}
