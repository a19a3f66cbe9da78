package io.gatepass.gateway.aws;

import io.gatepass.common.Secret;
import io.gatepass.gateway.ApiRef;
import io.gatepass.gateway.Gateway;
import io.gatepass.gateway.GatewayWithTargetsContract;
import io.gatepass.gateway.IssuedCredential;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;

/** The gateway contract on a stand-in for an AWS account. */
abstract class AwsContract extends GatewayWithTargetsContract {
    private AwsGateway gateway;

    abstract AwsAccount account();

    @AfterEach
    void closeGateway() {
        if (gateway != null) {
            gateway.close();
            gateway = null;
        }
    }

    @Override
    protected Gateway gateway() {
        gateway = gateway == null ? Adapters.on(account()) : gateway;
        return gateway;
    }

    @Override
    protected ApiRef publish(String name) {
        return account().publish(name);
    }

    @Override
    protected void rename(ApiRef api, String name) {
        account().rename(api, name);
    }

    @Override
    protected void remove(ApiRef api) {
        account().remove(api);
    }

    @Override
    protected String makeTarget(String name, ApiRef... opens) {
        return account().makePlan(name, opens);
    }

    @Override
    protected boolean accepts(IssuedCredential credential, ApiRef api) {
        return account().accepts(credential.key().value(), api);
    }

    @Override
    protected int credentialCount() {
        return account().keyCount();
    }

    @Override
    protected IssuedCredential foreignCredential(String name, ApiRef api) {
        return IssuedCredential.apiKey(Map.of(), new Secret(account().makeKey(name, makeTarget("theirs", api))));
    }
}
