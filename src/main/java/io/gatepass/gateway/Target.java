package io.gatepass.gateway;

import java.util.Set;

/**
 * A usage plan, application or product.
 *
 * @param opens every API that a credential in this target can call
 * @param extensible whether Gatepass may add other APIs to it
 */
public record Target(String id, String name, Set<ApiRef> opens, boolean extensible) {
    public Target {
        opens = Set.copyOf(opens);
    }

    public boolean canServe(ApiRef api) {
        return extensible || opens.contains(api);
    }
}
