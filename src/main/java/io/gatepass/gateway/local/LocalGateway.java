package io.gatepass.gateway.local;

import io.gatepass.gateway.ApiRef;
import io.gatepass.gateway.CredentialSpec;
import io.gatepass.gateway.Gateway;
import io.gatepass.gateway.IssuedCredential;
import io.gatepass.gateway.Scan;
import io.gatepass.outside.Fault;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;

@Component
@ConditionalOnBean(LocalSettings.class)
final class LocalGateway implements Gateway {
    static final String NAME = "local";

    private final Duration pollInterval;
    private final ApiFolder folder;
    private final StoredKeys store;
    private final Follower follower;

    LocalGateway(LocalSettings settings, StoredKeys store, Follower follower, Clock clock) {
        this.pollInterval = settings.pollInterval();
        this.folder = new ApiFolder(settings.apisDir(), settings.tags(), clock);
        this.store = store;
        this.follower = follower;
    }

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public Duration scanInterval() {
        return pollInterval;
    }

    @Override
    public void discover(Scan scan) {
        folder.scan(scan);
    }

    @Override
    public boolean isGone(ApiRef api) {
        return folder.lacks(api.externalId());
    }

    @Override
    public IssuedCredential issue(CredentialSpec credential) {
        if (!store.save(credential)) {
            throw revoked(credential);
        }
        follower.catchUp();
        return IssuedCredential.apiKey(Map.of("name", credential.name()), credential.proposedKey());
    }

    @Override
    public void revoke(CredentialSpec credential) {
        store.revoke(credential);
        follower.catchUp();
    }

    @Override
    public void setEnabled(CredentialSpec credential, boolean enabled) {
        if (!store.setEnabled(credential, enabled) && enabled) {
            throw revoked(credential);
        }
        follower.catchUp();
    }

    private static Fault revoked(CredentialSpec credential) {
        return Fault.refusal(LocalFault.LOCAL_KEY_REVOKED, "The key " + credential.name() + " has been revoked.");
    }
}
