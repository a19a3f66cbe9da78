package io.gatepass.catalog.central.marketplace;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.catalog.central.FakeCentral;
import io.gatepass.catalog.central.FakeMarketplace;
import io.gatepass.gateway.FakeGateway;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInstance;

/** Tests that share one running Gatepass, and leave no trouble and no request behind. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class OnTenant {
    final Tenant tenant = new Tenant();
    final FakeCentral central = tenant.central;
    final FakeMarketplace market = tenant.market;
    final FakeGateway gateway = tenant.gateway;

    @BeforeAll
    void start() {
        tenant.start();
    }

    @AfterEach
    void centralRefusedNothing() {
        tenant.mend();
        List<String> refused = central.trouble.refused();
        central.trouble.forget();
        assertThat(refused).isEmpty();
    }

    @AfterAll
    void stop() {
        tenant.close();
    }
}
