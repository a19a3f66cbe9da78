package io.gatepass.gateway;

import static java.util.Objects.requireNonNull;

import io.gatepass.common.Hashes;
import io.gatepass.common.Ids;
import io.gatepass.common.Secret;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One credential and its accesses, taken through the port in the order that provisioning uses. */
public final class Holder {
    public static final Installation INSTALLATION = new Installation("test0001");

    private final Gateway gateway;
    private final String id = Ids.random(22);
    private final Secret key = INSTALLATION.newKey();
    private final boolean shared;
    private final List<Access> opens = new ArrayList<>();
    private final Set<Access> addedToTarget = new HashSet<>();
    private IssuedCredential first;
    private Map<String, String> reference = Map.of();

    private Holder(Gateway gateway, boolean shared) {
        this.gateway = gateway;
        this.shared = shared;
    }

    /** A subscription with a credential of its own. */
    public static Holder single(Gateway gateway) {
        return new Holder(gateway, false);
    }

    /** An application whose subscriptions share one credential. */
    public static Holder shared(Gateway gateway) {
        return new Holder(gateway, true);
    }

    public String credentialName() {
        return INSTALLATION.prefix() + id + "-1";
    }

    /** The credential as its consumer received it. */
    public IssuedCredential credential() {
        return requireNonNull(first, "Nothing was issued");
    }

    /** An access that has no target yet. */
    public Access access(DiscoveredApi api) {
        return new Access(
                shared ? Ids.random(22) : id, id, "dev@example.com", api.ref(), api.name(), api.security(), null);
    }

    /** Everything before the credential is issued. Without a target, the gateway's own is used if it needs one. */
    public Access grant(DiscoveredApi api, String targetIdOrName) {
        Access access = access(api);
        Targets targets = gateway.targets().orElse(null);
        if (targets != null
                && (targetIdOrName != null || targets.ownName(access).isPresent())) {
            Target target = targetIdOrName == null ? targets.ensureOwn(access) : targets.find(targetIdOrName);
            access = access.in(target.id());
            targets.grant(access, target);
            if (!target.opens().contains(api.ref())) {
                addedToTarget.add(access);
            }
        }
        opens.add(access);
        return access;
    }

    public Access subscribe(DiscoveredApi api) {
        return subscribe(api, null);
    }

    public Access subscribe(DiscoveredApi api, String targetIdOrName) {
        Access access = grant(api, targetIdOrName);
        issue();
        return access;
    }

    /** Issues the credential and records the reply. */
    public void issue() {
        IssuedCredential issued = gateway.issue(spec());
        reference = issued.reference();
        first = first == null ? issued : first;
    }

    /** Ends one access, and the credential with the last of them. */
    public void unsubscribe(Access access) {
        if (opens.equals(List.of(access))) {
            gateway.revoke(spec());
        } else {
            opens.remove(access);
            issue();
        }
        gateway.targets().ifPresent(targets -> targets.release(access, addedToTarget.contains(access)));
    }

    /** What the store would say about the credential now. */
    public CredentialSpec spec() {
        return new CredentialSpec(
                credentialName(),
                id,
                opens.get(0).security().types(),
                first == null ? key : null,
                Hashes.hex(key.value()),
                reference,
                List.copyOf(opens));
    }
}
