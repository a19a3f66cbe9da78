package io.gatepass.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.store.Dialect;
import io.gatepass.testing.Eventually;
import io.gatepass.testing.Postgres;
import io.gatepass.testing.RunningGatepass;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** How long one subscriber waits on the local gateway. */
class LatencyBenchmark {
    private static final int WARM_UP = 200;
    private static final int MEASURED = 1000;
    private static final int REVOCATIONS = 50;

    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource(Dialect.class)
    void theWebhookHasTheKeyWithinATenthOfASecondOfTheApproval(Dialect dialect) throws Exception {
        try (var installation = new LocalInstallation(folder, dialect).with(RunningGatepass.APPROVAL_MODE, "manual")) {
            LocalInstallation.writeApis(installation.apisDir, 1, "1.0.0");
            installation.start();
            List<Double> millis = new ArrayList<>();
            for (int n = 0; n < WARM_UP + MEASURED; n++) {
                String id = installation.request("api0", "dev" + n + "@example.com");
                long start = System.nanoTime();
                installation.admin.post("/subscriptions/" + id + "/approve").expect(200);
                String key = installation.awaitKey(id).key();
                millis.add((System.nanoTime() - start) / 1e6);
                installation.validate("api0", key).expect(200);
            }
            List<Double> warm = millis.subList(WARM_UP, millis.size());
            Figures.print(
                    "Approval to key on %s: median %.1f ms, p99 %.1f ms; the first after the start %.0f ms",
                    dialect, Figures.percentile(warm, 0.5), Figures.percentile(warm, 0.99), millis.get(0));
            assertThat(Figures.percentile(warm, 0.99)).isLessThanOrEqualTo(100);
        }
    }

    @Test
    void aRevocationReachesEveryInstanceWithinASecond() {
        Map<String, String> database = Postgres.newDatabase();
        try (var first = new RunningGatepass().with(database).start();
                var second = new RunningGatepass().with(database).start()) {

            String api = first.apiId("orders");
            List<Double> millis = new ArrayList<>();
            for (int n = 0; n < REVOCATIONS; n++) {
                String id = first.activate(api, "dev" + n + "@example.com");
                String key = first.act(id, "reveal").text("key");
                awaitVerdict(key, 200, first, second);
                long start = System.nanoTime();
                first.act(id, "unsubscribe");
                awaitVerdict(key, 401, first, second);
                millis.add((System.nanoTime() - start) / 1e6);
            }
            Figures.print(
                    "Unsubscribe to 401 on both instances: median %.0f ms, slowest %.0f ms",
                    Figures.percentile(millis, 0.5), Figures.percentile(millis, 1));
            assertThat(Figures.percentile(millis, 1)).isLessThanOrEqualTo(1000);
        }
    }

    private static void awaitVerdict(String key, int status, RunningGatepass... instances) {
        for (RunningGatepass instance : instances) {
            Eventually.holds(() -> instance.anonymous()
                    .with("X-API-Key", key)
                    .get("/validate/local/orders")
                    .expect(status));
        }
    }
}
