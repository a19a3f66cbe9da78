package io.gatepass.store;

import java.util.Map;

class StoreOnSqliteTest extends StoreContract {
    @Override
    Map<String, String> database() {
        return Map.of();
    }
}
