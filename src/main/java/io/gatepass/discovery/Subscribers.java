package io.gatepass.discovery;

import io.gatepass.common.Actor;

/** What discovery needs from subscriptions. */
public interface Subscribers {
    /** The subscriptions and pending requests that would end with this API. */
    int count(String apiId);

    /** Ends them, in the caller's transaction. */
    void endAll(Api api, Actor by);
}
