package io.gatepass.gateway.aws;

import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;

class AwsMotoContractTest extends AwsContract {
    private AwsAccount moto;

    /** Other tests need moto too, so an outage is a move to an address that drops every connection. */
    @AutoClose
    private final FakeApiGateway dead = new FakeApiGateway();

    @BeforeEach
    void emptyTheAccount() {
        moto = Moto.empty();
    }

    @Override
    AwsAccount account() {
        return moto;
    }

    @Override
    protected void becomeUnreachable() {
        dead.trouble().loseReplies(".*", Integer.MAX_VALUE);
        closeGateway();
        moto = dead;
    }
}
