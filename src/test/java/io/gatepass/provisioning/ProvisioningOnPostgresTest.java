package io.gatepass.provisioning;

import io.gatepass.testing.Postgres;
import java.util.Map;

class ProvisioningOnPostgresTest extends ProvisioningContract {
    @Override
    Map<String, String> database() {
        return Postgres.newDatabase();
    }
}
