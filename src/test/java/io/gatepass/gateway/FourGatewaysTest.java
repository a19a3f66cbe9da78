package io.gatepass.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.gateway.aws.FakeApiGateway;
import io.gatepass.gateway.axway.FakeApiManager;
import io.gatepass.gateway.azure.FakeAzure;
import io.gatepass.testing.RunningGatepass;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** One process runs every gateway, and one that hangs delays none of the others. */
class FourGatewaysTest {
    private static final String DEV = "dev@example.com";

    @Test
    void threeProvisionWhileTheFourthHangs() {
        try (var aws = new FakeApiGateway();
                var azure = new FakeAzure();
                var axway = new FakeApiManager();
                var gatepass = new RunningGatepass()) {
            ApiRef stage = aws.publish("orders");
            String onAzure = azure.publish("billing");
            String onAxway = axway.publish("stock");
            gatepass.with(aws.settings())
                    .with(azure.settings())
                    .with(axway.settings())
                    .with("APIMANAGER_CLIENTTIMEOUT", "10m")
                    .with("GATEPASS_GATEWAYS", "local,aws,axway,azure")
                    .with("GATEPASS_WORKERS", "8")
                    .with(RunningGatepass.APPROVAL_MODE, "auto")
                    .start();
            String hanging = gatepass.apiId(onAxway);

            axway.hang();
            List<String> waiting = Stream.generate(() -> gatepass.request(hanging, DEV))
                    .limit(12)
                    .toList();
            assertThat(aws.accepts(key(gatepass, stage.externalId()), stage)).isTrue();
            assertThat(azure.accepts(key(gatepass, onAzure), onAzure)).isTrue();
            gatepass.anonymous()
                    .with("X-API-Key", key(gatepass, "orders"))
                    .get("/validate/local/orders")
                    .expect(200);
            assertThat(gatepass.admin().get("/subscriptions?state=APPROVED").each("id"))
                    .isEqualTo(waiting);

            axway.resume();
            assertThat(waiting).allSatisfy(id -> {
                gatepass.awaitState(id, "ACTIVE");
                assertThat(axway.accepts(gatepass.act(id, "reveal").text("key"), onAxway))
                        .isTrue();
            });
        }
    }

    private static String key(RunningGatepass gatepass, String externalId) {
        return gatepass.act(gatepass.activate(gatepass.apiId(externalId), DEV), "reveal")
                .text("key");
    }
}
