package io.gatepass.catalog.sensedia;

import io.gatepass.gateway.aws.AwsAccount;
import io.gatepass.gateway.aws.Moto;

class KeysOnMotoTest extends AppLifeContract {
    KeysOnMotoTest() {
        super(Kind.API_KEY);
    }

    @Override
    AwsAccount openAccount() {
        return Moto.empty();
    }
}
