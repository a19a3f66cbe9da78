package io.gatepass.provisioning;

import java.util.Map;

class ProvisioningOnSqliteTest extends ProvisioningContract {
    @Override
    Map<String, String> database() {
        return Map.of();
    }
}
