package io.gatepass.subscription;

import io.gatepass.common.Text;
import io.gatepass.gateway.Target;

/** The target that a subscription goes through. */
public record TargetRef(String id, String name) {
    public static TargetRef of(Target target) {
        return new TargetRef(target.id(), Text.line(target.name(), 1024));
    }
}
