package io.gatepass.gateway.axway;

import io.gatepass.common.Secret;
import io.gatepass.gateway.ApiRef;
import io.gatepass.gateway.IssuedCredential;
import java.util.Map;

class AxwayKeyContractTest extends AxwayContract {
    @Override
    protected ApiRef publish(String name) {
        return ApiRef.of(manager.publish(name));
    }

    @Override
    protected boolean accepts(IssuedCredential credential, ApiRef api) {
        return manager.accepts(credential.key().value(), api.externalId());
    }

    @Override
    protected IssuedCredential foreignCredential(String name, ApiRef api) {
        return IssuedCredential.apiKey(Map.of(), new Secret(manager.makeKey(makeTarget(name, api))));
    }
}
