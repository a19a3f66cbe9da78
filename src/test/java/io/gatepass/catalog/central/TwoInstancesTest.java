package io.gatepass.catalog.central;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.catalog.central.FakeTrouble.When;
import io.gatepass.testing.Eventually;
import io.gatepass.testing.Postgres;
import io.gatepass.testing.RunningGatepass;
import io.gatepass.work.Job;
import io.gatepass.work.Jobs;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

/** Two instances on one PostgreSQL, either of which may run any job. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class TwoInstancesTest extends OnFakeCentral {
    private final RunningGatepass other = new RunningGatepass(gatepass.clock).withBean(gateway);

    @BeforeAll
    void start() {
        central.resources.create("discoveryagents", Map.of("name", "edge", "spec", Map.of()));
        Map<String, String> database = Postgres.newDatabase();
        for (RunningGatepass instance : List.of(gatepass, other)) {
            instance.with(database)
                    .with(central.settings())
                    .with("CENTRAL_AGENTNAME", "edge")
                    .start();
            awaitRun("central:status");
        }
    }

    @AfterAll
    void stopOther() {
        other.close();
    }

    @Test
    @Order(1)
    void bothReportTheLastSweepWhicheverMadeIt() {
        central.trouble.failAll(call -> call.is("GET", "/environments/" + FakeCentral.ENVIRONMENT), When.BEFORE, 404);
        sweep();
        assertThat(List.of(gatepass, other))
                .allSatisfy(instance -> assertThat(instance.statusPort()
                                .get("/status")
                                .expect(503)
                                .text("statusChecks/central/status/details"))
                        .contains("CENTRAL_ENVIRONMENT_MISSING"));

        central.trouble.mend();
        sweep();
        List.of(gatepass, other)
                .forEach(
                        instance -> instance.statusPort().get("/status/central").expect(200));
    }

    @Test
    @Order(2)
    void theAgentIsStoppedOnlyWhenBothAre() {
        gatepass.stop();
        Eventually.holds(() -> assertThat(agentState()).isEqualTo("running"));

        other.stop();
        assertThat(agentState()).isEqualTo("stopped");
    }

    private void sweep() {
        gatepass.bean(Jobs.class).wake("central:sweep", Job.ONLY);
        awaitRun("central:sweep");
    }

    private void awaitRun(String job) {
        Eventually.get(() -> gatepass.bean(Jobs.class).isBusy(job, Job.ONLY), busy -> !busy);
    }

    private String agentState() {
        return central.resources
                .get("discoveryagents", "edge")
                .at("/status/state")
                .asString("");
    }
}
