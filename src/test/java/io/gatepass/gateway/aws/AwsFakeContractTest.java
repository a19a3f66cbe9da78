package io.gatepass.gateway.aws;

import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;

class AwsFakeContractTest extends AwsContract {
    @AutoClose
    private final FakeApiGateway aws = new FakeApiGateway();

    @BeforeEach
    void pageEveryListing() {
        aws.pageSize(1);
    }

    @Override
    AwsAccount account() {
        return aws;
    }

    @Override
    protected void becomeUnreachable() {
        aws.trouble().loseReplies(".*", Integer.MAX_VALUE);
    }

    @Override
    protected void loseNextCreateReply() {
        aws.trouble().loseReplies("POST /apikeys", 1);
    }
}
