package io.gatepass.gateway.aws;

class ClientMotoContractTest extends ClientContract {
    ClientMotoContractTest() {
        super(Moto.empty());
    }
}
