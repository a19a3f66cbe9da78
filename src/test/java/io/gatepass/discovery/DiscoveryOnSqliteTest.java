package io.gatepass.discovery;

import java.util.Map;

class DiscoveryOnSqliteTest extends DiscoveryContract {
    @Override
    Map<String, String> database() {
        return Map.of();
    }
}
