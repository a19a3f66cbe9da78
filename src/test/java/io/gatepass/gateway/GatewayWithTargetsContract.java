package io.gatepass.gateway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.gatepass.outside.Fault;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The gateway contract, with the promises of {@link Targets}. The gateway may create targets of its own. */
public abstract class GatewayWithTargetsContract extends GatewayContract {
    /** Makes a target as the gateway's owner would, and returns its id. */
    protected abstract String makeTarget(String name, ApiRef... opens);

    final Targets targets() {
        return gateway().targets().orElseThrow();
    }

    @Test
    protected void aTargetIsDiscoveredAndFoundByIdOrName() {
        ApiRef orders = publish("orders");
        String id = makeTarget("gold", orders);
        makeTarget("golden");

        Target target = targets().find(id);

        assertThat(target.name()).isEqualTo("gold");
        assertThat(target.opens()).containsExactly(orders);
        assertThat(targets().find("gold")).isEqualTo(target);
        assertThat(RecordedScan.of(gateway()).targets).extracting(Target::id).contains(id);
    }

    @Test
    protected void anUnknownOrAmbiguousTargetIsRefused() {
        makeTarget("gold");
        makeTarget("gold");

        Fault ambiguous = catchThrowableOfType(Fault.class, () -> targets().find("gold"));
        Fault unknown = catchThrowableOfType(Fault.class, () -> targets().find("no/such ../target?"));

        assertThat(List.of(ambiguous, unknown)).noneMatch(Fault::isTransient);
        assertThat(ambiguous.code()).isNotEqualTo(unknown.code());
    }

    @Test
    protected void anApiThatWasAddedToATargetIsTakenOutAgain() {
        DiscoveredApi orders = published("orders");
        ApiRef billing = publish("billing");
        String gold = makeTarget("gold", billing);
        var holder = Holder.single(gateway());

        Access access = holder.subscribe(orders, gold);
        targets().grant(access, targets().find(gold));
        assertThat(accepts(holder.credential(), orders.ref())).isTrue();
        assertThat(targets().find(gold).opens()).containsExactlyInAnyOrder(orders.ref(), billing);

        holder.unsubscribe(access);
        holder.unsubscribe(access);
        assertThat(accepts(holder.credential(), orders.ref())).isFalse();
        assertThat(targets().find(gold).opens()).containsExactly(billing);
    }

    @Test
    protected void accessThatWasThereBeforeStays() {
        DiscoveredApi orders = published("orders");
        String gold = makeTarget("gold", orders.ref());
        var holder = Holder.single(gateway());

        holder.unsubscribe(holder.subscribe(orders, gold));

        assertThat(accepts(holder.credential(), orders.ref())).isFalse();
        assertThat(targets().find(gold).opens()).containsExactly(orders.ref());
    }

    @Test
    protected void aTargetKnowsWhetherItHasCredentials() {
        DiscoveredApi orders = published("orders");
        Target gold = targets().find(makeTarget("gold", orders.ref()));
        assertThat(targets().hasCredentials(gold)).isFalse();

        Holder.single(gateway()).subscribe(orders, gold.id());

        assertThat(targets().hasCredentials(gold)).isTrue();
    }

    @Test
    protected void anOwnTargetIsMadeOnce() {
        Access access = Holder.shared(gateway()).access(published("orders"));
        int before = RecordedScan.of(gateway()).targets.size();

        Target made = targets().ensureOwn(access);

        assertThat(targets().ensureOwn(access).id()).isEqualTo(made.id());
        assertThat(targets().ownName(access)).contains(made.name());
        assertThat(RecordedScan.of(gateway()).targets).hasSize(before + 1);
    }

    @Test
    protected void releasingWhatWasNeverGrantedChangesNothing() {
        DiscoveredApi orders = published("orders");
        var staying = Holder.single(gateway());
        staying.subscribe(orders);

        targets().release(Holder.single(gateway()).access(orders), false);

        assertThat(accepts(staying.credential(), orders.ref())).isTrue();
    }

    @Test
    protected void aNewGenerationJoinsTheChosenTarget() {
        DiscoveredApi orders = published("orders");
        ApiRef billing = publish("billing");
        Target gold = targets().find(makeTarget("gold", orders.ref(), billing));
        var old = Holder.single(gateway());
        old.subscribe(orders, gold.id());

        Holder fresh = old.next();
        old.revoke();

        assertThat(opens(fresh, orders)).isTrue();
        assertThat(targets().hasCredentials(gold)).isTrue();
        assertThat(RecordedScan.of(gateway()).targets).extracting(Target::id).containsExactly(gold.id());
    }

    @Test
    protected void aCredentialWithoutAccessDoesNotOpenWhatItsChosenTargetHadBefore() {
        DiscoveredApi orders = published("orders");
        String gold = makeTarget("gold", orders.ref());
        var application = Holder.shared(gateway());

        application.release(application.subscribe(orders, gold));
        assertThat(opens(application, orders)).isFalse();
        Access again = application.subscribe(orders, gold);
        assertThat(opens(application, orders)).isTrue();

        application.release(again);
        application.setEnabled(false);
        application.setEnabled(true);
        assertThat(opens(application, orders)).as("enabled, without access").isFalse();

        application.setEnabled(false);
        application.subscribe(orders, gold);
        assertThat(opens(application, orders)).as("disabled, with access").isFalse();
        application.setEnabled(true);
        assertThat(opens(application, orders)).isTrue();
    }

    @Test
    protected void aQuotaLeavesAChosenTargetAloneAndIsReportedAsAGap() {
        DiscoveredApi orders = published("orders");
        var holder = Holder.single(gateway());

        Access access =
                holder.subscribeWithin(new Quota(100, Quota.Interval.DAY), orders, makeTarget("gold", orders.ref()));

        assertThat(opens(holder, orders)).isTrue();
        assertThat(quotaOf(holder.credential(), orders.ref())).isEmpty();
        assertThat(gateway().quotaGap(access)).get().asString().contains("100 calls per day");
    }
}
