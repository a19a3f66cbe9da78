package io.gatepass.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** The gateway contract where an application's credentials live in one target of its own, and open what that does. */
public abstract class GatewayWithHolderTargetsContract extends GatewayWithTargetsContract {
    @Override
    protected final boolean accessLivesInTheTarget() {
        return true;
    }

    @Test
    protected void aHoldersOwnTargetStaysForACredentialOrAnAccessAndGoesWithTheLast() {
        DiscoveredApi orders = published("orders");
        DiscoveredApi billing = published("billing");
        var first = Holder.withoutAccess(gateway(), orders);
        Access toOrders = first.subscribe(orders);
        Access toBilling = first.subscribe(billing);

        first.narrow(toBilling);
        first.revoke();
        targets().release(toBilling, true);
        Holder second = first.next();
        assertThat(opens(second, orders)).isTrue();

        second.narrow(toOrders);
        targets().release(toOrders, true);
        Holder third = second.next();
        second.revoke();
        assertThat(RecordedScan.of(gateway()).targets).extracting(Target::id).containsExactly(toOrders.targetId());

        third.revoke();
        assertThat(RecordedScan.of(gateway()).targets).isEmpty();
    }
}
