package io.gatepass.provisioning;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.gateway.FakeGateway;
import io.gatepass.testing.Client;
import io.gatepass.testing.Eventually;
import io.gatepass.testing.Logs;
import io.gatepass.testing.Reply;
import io.gatepass.testing.RunningGatepass;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The promises about provisioning, seen from the gateway. They hold on each database. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class ProvisioningContract {
    private static final String DEV = "dev@example.com";

    private final FakeGateway gateway = new FakeGateway("fake");
    private final FakeGateway other = new FakeGateway("other");
    private RunningGatepass gatepass;
    private Client consumer;
    private String api;
    private String apiId;

    abstract Map<String, String> database();

    @BeforeAll
    void start() {
        gatepass = new RunningGatepass()
                .with(database())
                .with(RunningGatepass.APPROVAL_MODE, "auto")
                .withBean(gateway)
                .withBean(other)
                .start();
        consumer = gatepass.consumer(DEV);
    }

    @BeforeEach
    void publish() {
        gateway.mend();
        api = gateway.publish();
        apiId = gatepass.apiId(api);
    }

    @AfterAll
    void stop() {
        gatepass.close();
    }

    @Test
    void theRevealedKeyWorksUntilUnsubscribe() {
        String id = gatepass.activate(apiId, DEV);
        String key = gatepass.act(id, "reveal").text("key");
        assertThat(gateway.accepts(key, api)).isTrue();
        gatepass.end(id);
        assertThat(gateway.accepts(key, api)).isFalse();
        assertThat(gatepass.admin().get("/subscriptions/" + id + "/history").each("action"))
                .containsExactly("request", "approve", "activate", "reveal", "unsubscribe", "finish");
        assertThat(Logs.with(key)).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"ensureOwn", "grant", "issue"})
    void aLostReplyMakesNoSecondKey(String step) {
        gateway.after(step, FakeGateway::down);
        String id = gatepass.request(apiId, DEV);
        awaitError(id, "APPROVED", "FAKE_DOWN");
        recover();
        assertThat(gatepass.awaitState(id, "ACTIVE").json().path("error").isNull())
                .isTrue();
        assertThat(gateway.keysOf(id))
                .containsExactly(gatepass.act(id, "reveal").text("key"));
    }

    @Test
    void workThatWasStoredGoesOnAfterARestart() {
        gateway.after("issue", FakeGateway::down);
        String id = gatepass.request(apiId, DEV);
        awaitError(id, "APPROVED", "FAKE_DOWN");
        gatepass.start();
        recover();
        gatepass.awaitState(id, "ACTIVE");
        assertThat(gateway.keysOf(id))
                .containsExactly(gatepass.act(id, "reveal").text("key"));
    }

    @Test
    void pastTheDeadlineWhatWasHalfMadeIsRemovedAndARetryStartsAfresh() {
        String plan = gateway.target();
        gateway.after("issue", FakeGateway::down);
        String id = request(gatepass.admin(), plan).text("id");
        awaitError(id, "APPROVED", "FAKE_DOWN");
        String halfMade = gateway.keysOf(id).get(0);
        gatepass.advance(Duration.ofMinutes(61));
        assertThat(gatepass.awaitState(id, "FAILED_TO_SUBSCRIBE").text("error/remedy"))
                .isEqualTo("Mend FAKE_DOWN.");
        Eventually.holds(() -> assertThat(gateway.find(plan).opens()).isEmpty());
        assertThat(gateway.keysOf(id)).isEmpty();
        gateway.mend();
        gatepass.act(id, "retry");
        gatepass.awaitState(id, "ACTIVE");
        Reply revealed = gatepass.act(id, "reveal");
        assertThat(revealed.text("generation")).isEqualTo("1");
        assertThat(gateway.accepts(revealed.text("key"), api)).isTrue();
        assertThat(gateway.accepts(halfMade, api)).isFalse();
    }

    @Test
    void aRefusalFailsAtOnceWithOneLogLine() {
        gateway.before("issue", FakeGateway::refuse);
        String id = gatepass.request(apiId, DEV);
        gatepass.awaitState(id, "FAILED_TO_SUBSCRIBE");
        Eventually.holds(() -> assertThat(Logs.with(id, "FAKE_REFUSED"))
                .singleElement()
                .asString()
                .startsWith("ERROR")
                .contains(apiId, "gateway fake", "Mend FAKE_REFUSED."));
        Eventually.holds(() -> assertThat(
                        gatepass.metric("gatepass_provisioning_failures_total{code=\"FAKE_REFUSED\",gateway=\"fake\"}"))
                .isPositive());
    }

    @Test
    void revocationNeverGivesUp() {
        String id = gatepass.activate(apiId, DEV);
        gateway.before("revoke", FakeGateway::down);
        gatepass.act(id, "unsubscribe");
        awaitError(id, "UNSUBSCRIBE_INITIATED", "FAKE_DOWN");
        gatepass.advance(Duration.ofDays(30));
        gatepass.awaitState(id, "FAILED_TO_UNSUBSCRIBE");
        assertThat(gateway.keysOf(id)).hasSize(1);
        recover();
        gatepass.awaitState(id, "UNSUBSCRIBED");
        assertThat(gateway.keysOf(id)).isEmpty();
    }

    @Test
    void unsubscribingWhileTheKeyIsBeingMadeLeavesNoKey() {
        var reply = new CompletableFuture<Void>();
        gateway.after("issue", reply::join);
        String id = gatepass.request(apiId, DEV);
        Eventually.holds(() -> assertThat(gateway.keysOf(id)).hasSize(1));
        gatepass.act(id, "unsubscribe");
        reply.complete(null);
        gatepass.awaitState(id, "UNSUBSCRIBED");
        assertThat(gateway.keysOf(id)).isEmpty();
        assertThat(gatepass.admin().get("/subscriptions/" + id + "/history").each("to"))
                .doesNotContain("ACTIVE");
    }

    @Test
    void accessThatWasThereBeforeStays() {
        String plan = gateway.target(api);
        String foreign = gateway.foreignKey(plan);
        String id = request(consumer, plan).text("id");
        gatepass.awaitState(id, "ACTIVE");
        gatepass.end(id);
        assertThat(gateway.accepts(foreign, api)).isTrue();
    }

    @Test
    void addedAccessGoesWithItsLastSubscription() {
        String plan = gateway.target();
        List<String> ids = Stream.generate(() -> request(gatepass.admin(), plan).text("id"))
                .limit(2)
                .toList();
        ids.forEach(id -> gatepass.awaitState(id, "ACTIVE"));
        gatepass.end(ids.get(0));
        assertThat(gateway.accepts(gateway.keysOf(ids.get(1)).get(0), api)).isTrue();
        gatepass.end(ids.get(1));
        assertThat(gateway.find(plan).opens()).isEmpty();
    }

    @Test
    void oneWorkerAtATimeWritesToATarget() {
        var inside = new AtomicInteger();
        var most = new AtomicInteger();
        gateway.before("grant", () -> most.accumulateAndGet(inside.incrementAndGet(), Math::max));
        gateway.after("issue", inside::decrementAndGet);
        String plan = gateway.target();
        List<String> ids = IntStream.range(0, 20)
                .parallel()
                .mapToObj(n -> request(gatepass.admin(), plan).text("id"))
                .toList();
        ids.forEach(id -> gatepass.awaitState(id, "ACTIVE"));
        assertThat(most).hasValue(1);
        assertThat(ids).allSatisfy(id -> assertThat(gateway.keysOf(id)).hasSize(1));
    }

    @Test
    void aConsumerWaitsForATargetThatWidensAccess() {
        String plan = gateway.target("payroll");
        String foreign = gateway.foreignKey(plan);
        Reply held = request(consumer, plan);
        assertThat(held.text("state")).isEqualTo("REQUESTED");
        assertThat(held.json().path("warnings").findValuesAsString("code"))
                .containsExactly("OPENS_OTHER_APIS", "OPENS_TO_OTHER_KEYS");
        assertThat(held.text("warnings/0/message")).contains("payroll");
        assertThat(gateway.accepts(foreign, api)).isFalse();
        gatepass.act(held.text("id"), "approve");
        gatepass.awaitState(held.text("id"), "ACTIVE");
        assertThat(gateway.accepts(foreign, api)).isTrue();
    }

    @Test
    void aNewWarningSendsAnApprovedRequestBack() {
        String plan = gateway.target(api, "payroll");
        String id = request(consumer, plan).text("id");
        gateway.setTarget(plan, api, "payroll", "vault");
        gatepass.act(id, "approve");
        assertThat(gatepass.awaitState(id, "REQUESTED").text("warnings/0/message"))
                .contains("vault");
        assertThat(gateway.keysOf(id)).isEmpty();
    }

    @Test
    void anOutageAtRequestTimeRefusesNothingAndSkipsNoCheck() {
        String plan = gateway.target(api, "payroll");
        gateway.before("find", FakeGateway::down);
        String id = request(consumer, plan).text("id");
        awaitError(id, "APPROVED", "FAKE_DOWN");
        recover();
        assertThat(gatepass.awaitState(id, "REQUESTED").text("warnings/0/code")).isEqualTo("OPENS_OTHER_APIS");
        assertThat(gateway.keysOf(id)).isEmpty();
    }

    @Test
    void anAdminsOwnRequestIsWarnedButNotHeld() {
        String id = request(gatepass.admin(), gateway.target(api, "payroll")).text("id");
        gatepass.awaitState(id, "ACTIVE");
        assertThat(gatepass.admin().get("/subscriptions/" + id + "/history").each("warnings/0/code"))
                .contains("OPENS_OTHER_APIS");
        assertThat(Logs.with(id, "payroll")).hasSize(1);
    }

    @Test
    void anUnknownTargetIsRefusedAtOnce() {
        Reply refused = consumer.post("/subscriptions", Map.of("apiId", apiId, "email", DEV, "target", "nope"))
                .expect(400);
        assertThat(List.of(refused.text("field"), refused.text("code"))).containsExactly("target", "FAKE_NO_TARGET");
    }

    @Test
    void aHangingGatewayStallsNeitherAnotherNorItsOwnRevocations() {
        String active = gatepass.activate(gatepass.apiId(gateway.publish()), DEV);
        String elsewhere = gatepass.apiId(other.publish());
        var reply = new CompletableFuture<Void>();
        gateway.before("issue", reply::join);
        List<String> stuck = Stream.generate(
                        () -> request(gatepass.admin(), gateway.target()).text("id"))
                .limit(30)
                .toList();
        try {
            assertThat(other.keysOf(gatepass.activate(elsewhere, DEV))).hasSize(1);
            gatepass.end(active);
            assertThat(gateway.keysOf(active)).isEmpty();
        } finally {
            reply.complete(null);
        }
        stuck.forEach(id -> gatepass.awaitState(id, "ACTIVE"));
    }

    @Test
    void accessEndsAtItsExpiry() {
        String id = consumer.post(
                        "/subscriptions",
                        Map.of(
                                "apiId",
                                apiId,
                                "email",
                                DEV,
                                "expiresAt",
                                gatepass.clock.instant().plusSeconds(600).toString()))
                .expect(201)
                .text("id");
        gatepass.awaitState(id, "ACTIVE");
        gatepass.advance(Duration.ofSeconds(601));
        assertThat(gatepass.awaitState(id, "UNSUBSCRIBED").text("reason")).contains("expired");
        assertThat(gateway.keysOf(id)).isEmpty();
    }

    @Test
    void parallelRequestsWithOneIdempotencyKeyMakeOneSubscription() {
        Client once = consumer.with("Idempotency-Key", api);
        assertThat(IntStream.range(0, 8)
                        .parallel()
                        .mapToObj(n -> once.post("/subscriptions", Map.of("apiId", apiId, "email", DEV))
                                .expect(201)
                                .text("id"))
                        .distinct())
                .hasSize(1);
        once.post("/subscriptions", Map.of("apiId", apiId, "email", DEV, "target", "another"))
                .expect(422);
    }

    private Reply request(Client as, String target) {
        return as.post("/subscriptions", Map.of("apiId", apiId, "email", DEV, "target", target))
                .expect(201);
    }

    private void awaitError(String id, String state, String code) {
        assertThat(Eventually.get(
                                () -> gatepass.subscription(id),
                                now -> now.text("error/code").equals(code))
                        .text("state"))
                .isEqualTo(state);
    }

    private void recover() {
        gateway.mend();
        gatepass.advance(Duration.ofSeconds(5));
    }
}
