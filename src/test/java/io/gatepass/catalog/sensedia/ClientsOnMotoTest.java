package io.gatepass.catalog.sensedia;

import io.gatepass.gateway.aws.AwsAccount;
import io.gatepass.gateway.aws.Moto;

class ClientsOnMotoTest extends AppLifeContract {
    ClientsOnMotoTest() {
        super(Kind.CLIENT_CREDENTIALS);
    }

    @Override
    AwsAccount openAccount() {
        return Moto.empty();
    }
}
