package io.gatepass.catalog.central;

import io.gatepass.discovery.Api;

/** An API, with the names of its service and instance in Central. They may be those that the vendor's agent chose. */
public record Publication(Api api, String service, String instance) {
    /** Leaves room for a revision's number. */
    private static final int MAX_STEM = 92;

    /** The service's name with the stage, which is also how the vendor's agent names a consumer instance. */
    public String stem() {
        return stem(service, api);
    }

    static String stem(String service, Api api) {
        String stage = api.ref().stage();
        return Resources.legalName(stage == null ? service : service + "-" + stage, MAX_STEM);
    }
}
