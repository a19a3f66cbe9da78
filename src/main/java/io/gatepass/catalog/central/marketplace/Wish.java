package io.gatepass.catalog.central.marketplace;

import java.util.List;

/** What a credential's spec asks for. */
record Wish(boolean active, boolean rotate, boolean expire) {
    static final String ACTIVE = "active";
    static final String INACTIVE = "inactive";
    static final String EXPIRED = "Agent: CredentialExpired";

    static Wish of(Item credential) {
        String state = credential.text("/spec/state/name");
        if (!List.of("", ACTIVE, INACTIVE).contains(state)) {
            throw Item.malformed(credential.ref(), "has a spec.state.name other than active or inactive");
        }
        boolean active = !state.equals(INACTIVE);
        return new Wish(
                active,
                credential.json().at("/spec/state/rotate").asBoolean(false),
                !active && credential.text("/spec/state/reason").equals(EXPIRED));
    }

    String state() {
        return active ? ACTIVE : INACTIVE;
    }

    /** Central cannot make a status conditional, so ours may have overwritten the Pending of a newer wish. */
    static boolean isOverlooked(Item credential) {
        return credential.is(Item.SUCCESS)
                && (of(credential).rotate()
                        || of(credential).active()
                                == credential.text("/state/name").equals(INACTIVE));
    }
}
