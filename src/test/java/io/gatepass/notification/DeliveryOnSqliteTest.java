package io.gatepass.notification;

import java.util.Map;

class DeliveryOnSqliteTest extends DeliveryContract {
    @Override
    Map<String, String> database() {
        return Map.of();
    }
}
