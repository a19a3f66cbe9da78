package io.gatepass.gateway.azure;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.gateway.Access;
import io.gatepass.gateway.CredentialSpec;
import io.gatepass.gateway.DiscoveredApi;
import io.gatepass.gateway.Holder;
import io.gatepass.gateway.Targets;
import io.gatepass.outside.CommonFault;
import io.gatepass.outside.Fault;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class AzureProvisioningTest extends OnFakeAzure {
    private final FakeApi api = azure.api("orders");
    private final Holder holder = Holder.single(gateway);
    private final Targets targets = gateway.targets().orElseThrow();

    @Test
    void withoutAProductThereIsOneActiveSubscriptionScopedToTheApi() {
        holder.subscribe(discovered(api));

        assertThat(azure.service.subscriptions.all.values()).singleElement().satisfies(made -> {
            assertThat(made.scope()).isEqualTo("/apis/" + api.id);
            assertThat(made.state()).isEqualTo("active");
            assertThat(made.has(key())).isTrue();
        });
        assertThat(azure.service.products.all).isEmpty();
    }

    @Test
    void aChosenProductIsTheScopeAndOutlivesTheSubscription() {
        String gold =
                azure.service.products.make("Partner's gold & more", api.ref()).id();

        Access access = holder.subscribe(discovered(api), "Partner's gold & more");
        assertThat(azure.service.subscriptions.withKey(key()).scope()).isEqualTo("/products/" + gold);
        holder.unsubscribe(access);

        assertThat(azure.subscriptionCount()).isZero();
        assertThat(azure.service.products.all).containsOnlyKeys(gold);
    }

    @Test
    void aProductThatNeedsNoSubscriptionCannotBeChosen() {
        azure.service.products.make("open").properties().put("subscriptionRequired", false);
        DiscoveredApi orders = discovered(api);

        assertThat(faultOf(() -> holder.subscribe(orders, "open")).isTransient())
                .isFalse();
        assertThat(azure.accepts("no key", api.id)).isFalse();
    }

    @Test
    void aSharedCredentialsProductLetsNobodyInUnaskedAndGoesWithItsLastAccess() {
        var application = Holder.shared(gateway);

        Access access = application.subscribe(discovered(api));

        assertThat(azure.service.products.all.values())
                .singleElement()
                .satisfies(product -> assertThat(product.properties()).containsEntry("approvalRequired", true));
        assertThat(azure.accepts("no key", api.id)).isFalse();
        application.unsubscribe(access);
        assertThat(azure.service.products.all).isEmpty();
    }

    @Test
    void twoApplicationsDoNotGainEachOthersApis() {
        FakeApi billing = azure.api("billing");
        var first = Holder.shared(gateway);
        var second = Holder.shared(gateway);

        first.subscribe(discovered(api));
        second.subscribe(discovered(billing));

        assertThat(List.of(
                        accepts(first, api), accepts(first, billing), accepts(second, api), accepts(second, billing)))
                .containsExactly(true, false, false, true);
    }

    @Test
    void someoneElsesSubscriptionKeepsAnOwnProductAlive() {
        var application = Holder.shared(gateway);
        Access access = application.subscribe(discovered(api));
        azure.service.subscriptions.make("theirs", "/products/" + access.targetId());

        application.unsubscribe(access);

        assertThat(azure.service.subscriptions.all).containsKey("theirs");
    }

    @Test
    void aLostReplyMakesNoSecondProduct() {
        Access access = Holder.shared(gateway).access(discovered(api));
        azure.arm.loseReply("PUT /products/.*");

        assertThat(faultOf(() -> targets.ensureOwn(access)).isTransient()).isTrue();
        targets.ensureOwn(access);
        assertThat(azure.service.products.all).hasSize(1);

        targets.release(access, false);
        assertThat(azure.service.products.all).isEmpty();
    }

    @Test
    void issuingAgainDoesNotReactivateWhatAnOperatorSuspended() {
        var application = Holder.shared(gateway);
        application.subscribe(discovered(api));
        azure.suspend(application.credential().key().value());
        DiscoveredApi billing = discovered(azure.api("billing"));

        application.subscribe(billing);
        assertThat(accepts(application, api)).isFalse();

        azure.reactivate(application.credential().key().value());
        application.issue();
        assertThat(accepts(application, api)).isTrue();
    }

    @Test
    void aCancelledSubscriptionIsNotBroughtBackBySuspendingAndResuming() {
        holder.subscribe(discovered(api));
        azure.service.subscriptions.setState(key(), "cancelled");

        holder.setEnabled(false);

        assertThat(faultOf(() -> holder.setEnabled(true)).code()).isEqualTo(AzureFault.AZURE_SUBSCRIPTION_UNUSABLE);
        assertThat(accepts(holder, api)).isFalse();
    }

    @Test
    void aSuspendedSubscriptionIsDeletedOnUnsubscribing() {
        Access access = holder.subscribe(discovered(api));
        azure.suspend(key());

        holder.unsubscribe(access);

        assertThat(azure.subscriptionCount()).isZero();
    }

    @Test
    void aSubscriptionThatAnOperatorDeletedIsNotMadeAgain() {
        var application = Holder.shared(gateway);
        application.subscribe(discovered(api));
        azure.service.subscriptions.all.clear();
        DiscoveredApi billing = discovered(azure.api("billing"));

        assertThat(faultOf(() -> application.subscribe(billing)).isTransient()).isFalse();
        assertThat(azure.subscriptionCount()).isZero();
    }

    @Test
    void subscribingToADeletedApiIsRefused() {
        DiscoveredApi orders = discovered(api);
        String gold = azure.service.products.make("gold").id();
        azure.remove(api.id);

        assertThat(List.of(
                        faultOf(() -> holder.subscribe(orders)),
                        faultOf(() -> Holder.single(gateway).subscribe(orders, gold))))
                .extracting(Fault::code)
                .containsOnly(CommonFault.API_UNPUBLISHED);
    }

    @Test
    void aDeletedApiDoesNotKeepASharedKeyFromItsOtherApis() {
        FakeApi billing = azure.api("billing");
        var application = Holder.shared(gateway);
        application.grant(discovered(api), null);
        application.grant(discovered(billing), null);
        azure.remove(api.id);

        application.issue();

        assertThat(accepts(application, billing)).isTrue();
    }

    @Test
    void longAndOddNamesFitAzuresLimits() {
        api.set("displayName", "Bestellungen <&> 😀".repeat(15));

        holder.subscribe(discovered(api));

        assertThat(accepts(holder, api)).isTrue();
    }

    @Test
    void aRetryInAnotherProductMovesTheKeyThere() {
        DiscoveredApi orders = discovered(api);
        FakeApi other = azure.api("other");
        Access access = holder.grant(
                orders,
                azure.service.products.make("gold", api.ref(), other.ref()).id());
        CredentialSpec first = holder.spec();
        gateway.issue(first);
        Access moved =
                access.in(azure.service.products.make("silver", api.ref()).id());

        String key = gateway.issue(new CredentialSpec(
                        first.name(),
                        first.holderId(),
                        first.types(),
                        first.proposedKey(),
                        first.proposedKeyHash(),
                        Map.of(),
                        List.of(moved)))
                .key()
                .value();

        assertThat(azure.accepts(key, api.id)).isTrue();
        assertThat(azure.accepts(key, other.id)).isFalse();
    }

    private String key() {
        return holder.credential().key().value();
    }
}
