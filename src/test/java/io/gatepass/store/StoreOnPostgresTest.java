package io.gatepass.store;

import io.gatepass.testing.Postgres;
import java.util.Map;

class StoreOnPostgresTest extends StoreContract {
    @Override
    Map<String, String> database() {
        return Postgres.newDatabase();
    }
}
