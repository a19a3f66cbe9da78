package io.gatepass.gateway.aws;

class ClientAndKeyMotoContractTest extends AwsMotoContractTest {
    @Override
    boolean behindCognito() {
        return true;
    }
}
