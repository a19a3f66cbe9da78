package io.gatepass.gateway.aws;

class ClientAndKeyFakeContractTest extends AwsFakeContractTest {
    @Override
    boolean behindCognito() {
        return true;
    }
}
