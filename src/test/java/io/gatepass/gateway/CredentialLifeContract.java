package io.gatepass.gateway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatepass.common.Hashes;
import io.gatepass.outside.Fault;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The part of the {@link GatewayContract} about credentials and accesses that come and go apart from each other. */
public abstract class CredentialLifeContract extends InventoryContract {
    private static final Quota SMALL = new Quota(100, Quota.Interval.DAY);
    private static final Quota LARGE = new Quota(5000, Quota.Interval.MONTH);

    protected final boolean opens(Holder holder, DiscoveredApi api) {
        return accepts(holder.credential(), api.ref());
    }

    @Test
    protected void aDisabledCredentialIsRefusedUntilItIsEnabled() {
        DiscoveredApi orders = published("orders");
        var holder = Holder.single(gateway());
        holder.subscribe(orders);

        holder.setEnabled(false);
        holder.setEnabled(false);
        holder.issue();
        assertThat(opens(holder, orders)).isFalse();

        holder.setEnabled(true);
        holder.setEnabled(true);
        assertThat(opens(holder, orders)).isTrue();
    }

    @Test
    protected void aDisabledCredentialFollowsItsAccessesAndStaysDisabled() {
        DiscoveredApi orders = published("orders");
        DiscoveredApi billing = published("billing");
        var application = Holder.shared(gateway());
        Access toOrders = application.subscribe(orders);
        application.setEnabled(false);

        application.release(toOrders);
        application.subscribe(billing);
        assertThat(opens(application, billing)).isFalse();

        application.setEnabled(true);
        assertThat(opens(application, billing)).isTrue();
        assertThat(opens(application, orders)).isFalse();
    }

    @Test
    protected void aRevokedCredentialCanBeDisabledButNeverEnabled() {
        DiscoveredApi orders = published("orders");
        var holder = Holder.single(gateway());
        holder.grant(orders, null);
        CredentialSpec withoutReference = holder.spec();
        holder.issue();
        holder.setEnabled(false);
        gateway().revoke(withoutReference);

        holder.setEnabled(false);

        assertThatThrownBy(() -> holder.setEnabled(true))
                .isInstanceOfSatisfying(
                        Fault.class, fault -> assertThat(fault.isTransient()).isFalse());
        assertThat(opens(holder, orders)).isFalse();
        assertThat(credentialCount()).isZero();
    }

    @Test
    protected void generationsAreDisabledAndRevokedOneByOne() {
        DiscoveredApi orders = published("orders");
        var old = Holder.single(gateway());
        old.subscribe(orders);
        Holder fresh = old.next();
        assertThat(List.of(opens(old, orders), opens(fresh, orders))).containsExactly(true, true);

        fresh.setEnabled(false);
        assertThat(List.of(opens(old, orders), opens(fresh, orders))).containsExactly(true, false);

        fresh.setEnabled(true);
        old.revoke();
        assertThat(List.of(opens(old, orders), opens(fresh, orders))).containsExactly(false, true);
        assertThat(credentialCount()).isOne();
    }

    @Test
    protected void narrowingOneOfAnApplicationsCredentialsTakesNothingFromAnother() {
        DiscoveredApi orders = published("orders");
        DiscoveredApi billing = published("billing");
        var first = Holder.shared(gateway());
        Access toOrders = first.subscribe(orders);
        first.subscribe(billing);
        Holder second = first.next();

        second.narrow(toOrders);
        assertThat(opens(first, orders)).isTrue();
        assertThat(opens(second, orders)).isEqualTo(accessLivesInTheTarget());

        first.release(toOrders);
        assertThat(List.of(first, second)).noneMatch(each -> opens(each, orders));
        first.revoke();
        assertThat(List.of(opens(first, billing), opens(second, billing))).containsExactly(false, true);
    }

    @Test
    protected void aSharedCredentialComesBeforeItsAccessesAndOutlivesThem() {
        DiscoveredApi orders = published("orders");
        var application = Holder.withoutAccess(gateway(), orders);
        assertThat(opens(application, orders)).isFalse();

        Access access = application.subscribe(orders);
        assertThat(opens(application, orders)).isTrue();
        application.release(access);
        assertThat(opens(application, orders)).isFalse();
        application.restore(access);
        assertThat(opens(application, orders)).isTrue();

        application.release(access);
        application.revoke();
        assertThat(credentialCount()).isZero();
    }

    @Test
    protected void aCredentialWithoutAccessIsMadeOnceAndRevokedWithoutItsReference() {
        CredentialSpec made =
                Holder.withoutAccess(gateway(), published("orders")).spec();
        var key = Holder.INSTALLATION.newKey();
        var unrecorded = new CredentialSpec(
                made.name() + "1", made.holderId(), made.types(), key, Hashes.hex(key.value()), Map.of(), List.of());

        gateway().issue(unrecorded);
        gateway().issue(unrecorded);
        assertThat(credentialCount()).isEqualTo(2);

        gateway().revoke(unrecorded);
        assertThat(credentialCount()).isOne();
    }

    @Test
    protected void aReplacedAccessLeavesTheApiOpenAndChangesNobodyElsesQuota() {
        DiscoveredApi orders = published("orders");
        var neighbour = Holder.shared(gateway());
        Access theirs = neighbour.subscribeWithin(SMALL, orders, null);
        var application = Holder.shared(gateway());
        Access earlier = application.subscribeWithin(SMALL, orders, null);

        Access later = application.subscribeWithin(LARGE, orders, null);
        assertOpenWithinItsQuotaOrAGap(application, later);

        application.release(earlier);
        assertOpenWithinItsQuotaOrAGap(application, later);
        assertOpenWithinItsQuotaOrAGap(neighbour, theirs);
        assertThat(gateway().quotaGap(application.access(orders)))
                .as("without a quota")
                .isEmpty();
    }

    private void assertOpenWithinItsQuotaOrAGap(Holder holder, Access access) {
        assertThat(accepts(holder.credential(), access.api())).isTrue();
        assertThat(quotaOf(holder.credential(), access.api()).orElse(null))
                .isEqualTo(gateway().quotaGap(access).isEmpty() ? access.quota() : null);
    }
}
