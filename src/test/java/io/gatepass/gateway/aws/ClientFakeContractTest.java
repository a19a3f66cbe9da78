package io.gatepass.gateway.aws;

import org.junit.jupiter.api.AutoClose;

class ClientFakeContractTest extends ClientContract {
    @AutoClose
    private final FakeApiGateway aws = (FakeApiGateway) account();

    ClientFakeContractTest() {
        super(new FakeApiGateway());
        aws.pageSize(1);
    }

    @Override
    protected void loseNextCreateReply() {
        aws.trouble().loseReplies("CreateUserPoolClient", 1);
    }
}
