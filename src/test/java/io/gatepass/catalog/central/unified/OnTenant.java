package io.gatepass.catalog.central.unified;

import io.gatepass.catalog.central.FakeCentral;
import io.gatepass.catalog.central.FakeUnifiedCatalog;
import io.gatepass.gateway.FakeGateway;
import io.gatepass.testing.RunningGatepass;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInstance;

/** One running Gatepass for a test class, with one published API. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class OnTenant {
    final Tenant tenant = new Tenant();
    final FakeCentral central = tenant.central;
    final FakeUnifiedCatalog catalog = tenant.catalog;
    final FakeGateway gateway = tenant.gateway;
    final RunningGatepass gatepass = tenant.gatepass;
    String api;

    Map<String, String> settings() {
        return Map.of();
    }

    @BeforeAll
    void start() {
        gatepass.with(settings()).start();
        api = tenant.publish();
    }

    @AfterEach
    void mend() {
        tenant.mend();
        central.trouble.forget();
    }

    @AfterAll
    void stop() {
        tenant.close();
    }
}
