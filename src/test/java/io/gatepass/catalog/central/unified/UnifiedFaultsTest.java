package io.gatepass.catalog.central.unified;

import static io.gatepass.catalog.central.unified.Tenant.CREATE;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.catalog.central.FakeCall;
import io.gatepass.catalog.central.FakeTrouble.When;
import io.gatepass.catalog.central.unified.Tenant.Subscriber;
import io.gatepass.gateway.FakeGateway;
import io.gatepass.testing.Logs;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class UnifiedFaultsTest extends OnTenant {
    private static final Predicate<FakeCall> WRITES_STATE = call -> call.is("POST", "/states");

    @ParameterizedTest
    @EnumSource
    void failingAnyCallToCentralStillEndsWithOneKeyAndThenNone(When when) {
        Set<String> struck = new HashSet<>();
        boolean reached = true;
        for (int n = 1; reached && n < 30; n++) {
            String fresh = tenant.publish();
            central.trouble.forget();
            central.trouble.failNth(n, when);
            Subscriber subscriber = tenant.active(fresh, CREATE);
            tenant.assertOnlyKey(subscriber, tenant.awaitKeys(subscriber, 1));
            assertThat(catalog.profile(subscriber.id()).path("appName").asString())
                    .isEqualTo("own-" + fresh);
            unsubscribe(subscriber);
            central.trouble.mend();
            reached = !central.trouble.failed().isEmpty();
            central.trouble.failed().forEach(call -> struck.add(kind(call)));
            assertThat(central.trouble.refused()).isEmpty();
        }
        assertThat(reached).as("there was a last call").isFalse();
        assertThat(struck)
                .contains("GET subscriptions", "GET relationships", "GET profile", "PUT profile", "POST states");
    }

    @ParameterizedTest
    @EnumSource
    void failingAnyCallToTheGatewayStillEndsWithOneKeyAndThenNone(When when) {
        for (String method : List.of("ensureOwn", "find", "grant", "issue", "revoke", "release")) {
            var calls = new AtomicInteger();
            Runnable once = () -> {
                if (calls.incrementAndGet() == 1) {
                    FakeGateway.down();
                }
            };
            if (when == When.BEFORE) {
                gateway.before(method, once);
            } else {
                gateway.after(method, once);
            }
            Subscriber subscriber = tenant.active(api, CREATE);
            tenant.assertOnlyKey(subscriber, tenant.awaitKeys(subscriber, 1));
            unsubscribe(subscriber);
            assertThat(calls).as(method).hasValueGreaterThan(1);
            gateway.mend();
        }
    }

    @Test
    void writeBacksOutliveARestartAndAreNotTakenForNewApprovals() {
        Subscriber leaving = tenant.active(api, CREATE);
        central.trouble.failAll(WRITES_STATE, When.BEFORE, 503);
        Subscriber coming = tenant.approved(api, CREATE);
        catalog.unsubscribe(leaving.id());
        tenant.poll();
        String key = tenant.awaitKeys(coming, 1);
        tenant.await(() -> tenant.assertNoKey(leaving));
        gatepass.start();
        assertThat(catalog.state(coming.id())).isEqualTo("APPROVED");
        central.trouble.mend();
        tenant.awaitState(coming, "ACTIVE");
        tenant.awaitState(leaving, "UNSUBSCRIBED");
        tenant.assertOnlyKey(coming, key);
    }

    @Test
    void oneEndedByAnAdminBeforeActiveArrivedIsNotProvisionedAgain() {
        central.trouble.failAll(WRITES_STATE, When.BEFORE, 503);
        Subscriber subscriber = tenant.approved(api, CREATE);
        tenant.poll();
        tenant.awaitKeys(subscriber, 1);
        gatepass.end(tenant.rounds(subscriber).get(0));
        central.trouble.mend();
        tenant.pollUntil(subscriber, "FAILED_TO_SUBSCRIBE");
        tenant.assertNoKey(subscriber);
    }

    @Test
    void centralBeingDownHoldsUpNoRevocation() {
        Subscriber subscriber = tenant.active(api, CREATE);
        central.trouble.down();
        gatepass.end(tenant.rounds(subscriber).get(0));
        tenant.assertNoKey(subscriber);
        central.trouble.mend();
        tenant.awaitState(subscriber, "UNSUBSCRIBED");
    }

    @Test
    void aCatalogThatAnswers404ToEverythingRevokesNothing() {
        Subscriber subscriber = tenant.active(api, CREATE);
        central.trouble.failAll(call -> call.path().contains("/unifiedCatalog/"), When.BEFORE, 404);
        tenant.poll();
        tenant.await(() ->
                assertThat(Logs.with(subscriber.id(), "CENTRAL_NOT_FOUND")).isNotEmpty());
        tenant.assertOnlyKey(subscriber, tenant.awaitKeys(subscriber, 1));
    }

    @Test
    void aPlatformThatIsDownDelaysSoThatTheMailIsNotLost() {
        central.trouble.failAll(call -> call.path().startsWith("/platform/"), When.BEFORE, 503);
        Subscriber subscriber = tenant.approved(api, CREATE);
        tenant.poll();
        tenant.await(() -> assertThat(central.trouble.failed()).hasSizeGreaterThan(1));
        assertThat(tenant.rounds(subscriber)).isEmpty();
        central.trouble.mend();
        tenant.assertOnlyKey(subscriber, tenant.awaitKeys(subscriber, 1));
        tenant.awaitState(subscriber, "ACTIVE");
    }

    @Test
    void anUnknownUserDelaysNothing() {
        Subscriber subscriber = tenant.approved(api, CREATE);
        central.platform.removeUser(subscriber.email());
        tenant.pollUntil(subscriber, "ACTIVE");
        assertThat(tenant.keysOnGateway(subscriber)).singleElement().matches(key -> gateway.accepts(key, api));
        assertThat(Logs.with(tenant.rounds(subscriber).get(0), "gets no mail")).hasSize(1);
    }

    @Test
    void aProfileThatCentralRefusesDoesNotHoldUpActive() {
        central.trouble.failAll(call -> call.is("PUT", "/profile"), When.BEFORE, 400);
        Subscriber subscriber = tenant.active(api, CREATE);
        assertThat(Logs.with("profile of the subscription " + subscriber.id())).hasSize(1);
    }

    private void unsubscribe(Subscriber subscriber) {
        catalog.unsubscribe(subscriber.id());
        tenant.pollUntil(subscriber, "UNSUBSCRIBED");
        tenant.assertNoKey(subscriber);
        assertThat(tenant.rounds(subscriber)).hasSize(1);
        assertThat(catalog.history(subscriber.id()))
                .containsExactly("REQUESTED", "APPROVED", "ACTIVE", "UNSUBSCRIBE_INITIATED", "UNSUBSCRIBED");
    }

    private static String kind(FakeCall call) {
        return call.method() + " " + call.path().substring(call.path().lastIndexOf('/') + 1);
    }
}
