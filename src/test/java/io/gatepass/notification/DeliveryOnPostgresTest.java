package io.gatepass.notification;

import io.gatepass.testing.Postgres;
import java.util.Map;

class DeliveryOnPostgresTest extends DeliveryContract {
    @Override
    Map<String, String> database() {
        return Postgres.newDatabase();
    }
}
