package io.gatepass.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

/** What reconciliation relies on: the gateway's own word on what it holds, and that a repair makes it accept the credential again. */
public abstract class InventoryContract extends GatewayFixture {
    @Test
    protected void listsOurCredentialsWithWhatTheyOpenAndNobodyElses() {
        DiscoveredApi orders = published("orders");
        DiscoveredApi billing = published("billing");
        var holder = Holder.single(gateway());
        Access access = holder.subscribe(orders);
        Access elsewhere = Holder.single(gateway()).grant(billing, null);
        foreignCredential(new Installation("other001").prefix() + "key-1", orders.ref());

        assertThat(inventory())
                .extracting(Holding::type)
                .containsExactlyInAnyOrderElementsOf(orders.security().types());
        assertThat(inventory()).allSatisfy(held -> {
            assertThat(held.name().isEmpty() ? held.keyHash() : held.name())
                    .isIn(holder.credentialName(), holder.spec().proposedKeyHash());
            assertThat(List.of(
                            held.enabled(),
                            held.reaches().test(access),
                            held.reaches().test(elsewhere)))
                    .containsExactly(true, true, false);
            assertThat(held.targets()).allMatch(target -> target.equals(access.targetId()));
        });
    }

    @Test
    protected void showsACredentialThatIsSwitchedOffAndNoneThatIsGone() {
        var holder = Holder.single(gateway());
        Access access = holder.subscribe(published("orders"));
        holder.setEnabled(false);
        assertThat(inventory()).isNotEmpty().noneMatch(Holding::enabled);
        holder.unsubscribe(access);
        assertThat(inventory()).isEmpty();
    }

    @Test
    protected void aCredentialWithoutAccessIsNotShownAsSwitchedOff() {
        Holder.withoutAccess(gateway(), published("orders"));
        assertThat(inventory()).isNotEmpty().allMatch(Holding::enabled);
    }

    @Test
    protected void anOrphanIsRemovedByWhatTheListingSaid() {
        DiscoveredApi orders = published("orders");
        var orphan = Holder.single(gateway());
        orphan.subscribe(orders);
        List<Holding> listed = inventory();
        var staying = Holder.single(gateway());
        staying.subscribe(orders);
        listed.forEach(held -> gateway().revoke(held.asOrphan()));
        assertThat(accepts(orphan.credential(), orders.ref())).isFalse();
        assertThat(accepts(staying.credential(), orders.ref())).isTrue();
    }

    @Test
    protected void accessThatWasLostShowsAndIsRestored() {
        DiscoveredApi orders = published("orders");
        var holder = Holder.shared(gateway());
        Access access = holder.subscribe(orders);
        holder.release(access);
        assertThat(inventory()).isNotEmpty().noneMatch(held -> held.reaches().test(access));
        Access restored = holder.restore(access);
        assertThat(inventory()).allMatch(held -> held.reaches().test(restored));
        assertThat(accepts(holder.credential(), orders.ref())).isTrue();
    }

    private List<Holding> inventory() {
        return gateway()
                .inventory(List.copyOf(RecordedScan.of(gateway()).found.values().stream()
                        .map(DiscoveredApi::security)
                        .toList()));
    }
}
