package io.gatepass.discovery;

import io.gatepass.testing.Postgres;
import java.util.Map;

class DiscoveryOnPostgresTest extends DiscoveryContract {
    @Override
    Map<String, String> database() {
        return Postgres.newDatabase();
    }
}
