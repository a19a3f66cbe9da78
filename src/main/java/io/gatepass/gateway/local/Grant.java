package io.gatepass.gateway.local;

import io.gatepass.gateway.Access;

/** One API that a key opens, and for whom. */
record Grant(String api, String subscription, String consumer) {
    static Grant of(Access access) {
        return new Grant(access.api().externalId(), access.subscriptionId(), access.consumer());
    }
}
