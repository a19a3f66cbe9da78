package io.gatepass.provisioning;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.gateway.FakeGateway;
import io.gatepass.testing.Eventually;
import io.gatepass.testing.Postgres;
import io.gatepass.testing.RunningGatepass;
import io.gatepass.testing.WebhookReceiver;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

/** Random actions against a gateway with random faults always end with: accepted credentials = those of active subscriptions. */
class RandomLivesTest {
    private static final List<String> CALLS =
            List.of("find", "ensureOwn", "grant", "issue", "revoke", "release", "setEnabled", "inventory");
    private static final List<String> ACTIONS = List.of(
            "approve",
            "approve",
            "approve",
            "reject",
            "unsubscribe",
            "retry",
            "suspend",
            "suspend",
            "resume",
            "resume",
            "rotate",
            "rotate",
            "rotate",
            "extend");
    private static final Set<String> AT_REST =
            Set.of("REQUESTED", "REJECTED", "ACTIVE", "SUSPENDED", "FAILED_TO_SUBSCRIBE", "UNSUBSCRIBED");

    private final FakeGateway gateway = new FakeGateway("fake");
    private final String api = gateway.publish();
    private final List<String> ids = new ArrayList<>();

    @ParameterizedTest
    @CsvSource({"1, false", "2, true"})
    void endsWithTheNewestKeyOfEachActiveSubscriptionAndNoOther(long seed, boolean postgres) {
        try (var webhook = new WebhookReceiver();
                var gatepass = new RunningGatepass().withBean(gateway)) {
            gatepass.with(postgres ? Postgres.newDatabase() : Map.of())
                    .with(webhook.settings())
                    .with("GATEPASS_RECONCILE_MODE", "repair")
                    .start();
            var random = new Random(seed);
            breakAtRandom(new Random(seed));
            String apiId = gatepass.apiId(api);
            IntStream.range(0, 400).forEach(step -> act(gatepass, apiId, random));
            gateway.mend();
            Eventually.holds(() -> {
                gatepass.advance(Duration.ofMinutes(30));
                List<JsonNode> all =
                        gatepass.admin().get("/subscriptions?limit=1000").items();
                Map<String, String> delivered = new HashMap<>();
                webhook.calls().stream()
                        .filter(call -> !call.text("key").isEmpty())
                        .forEach(call -> delivered.put(call.text("subscriptionId"), call.text("key")));
                assertThat(all)
                        .anyMatch(one -> one.path("state").asString().equals("ACTIVE"))
                        .allSatisfy(one -> {
                            String id = one.path("id").asString();
                            String state = one.path("state").asString();
                            assertThat(AT_REST.contains(state)
                                            && one.path("pending").isNull())
                                    .as(one.toString())
                                    .isTrue();
                            assertThat(gateway.keysOf(id).stream()
                                            .filter(key -> gateway.accepts(key, api))
                                            .toList())
                                    .as(one.toString())
                                    .isEqualTo(
                                            state.equals("ACTIVE")
                                                    ? Collections.singletonList(delivered.get(id))
                                                    : List.of());
                            assertThat(gateway.keysOf(id))
                                    .hasSize(state.equals("ACTIVE") || state.equals("SUSPENDED") ? 1 : 0);
                        });
            });
        }
    }

    private void breakAtRandom(Random random) {
        Runnable trouble = () -> {
            int roll = random.nextInt(100);
            if (roll < 7) {
                FakeGateway.down();
            } else if (roll < 9) {
                FakeGateway.refuse();
            }
        };
        CALLS.forEach(call -> gateway.before(call, trouble));
        CALLS.forEach(call -> gateway.after(call, trouble));
    }

    private void act(RunningGatepass gatepass, String apiId, Random random) {
        int roll = random.nextInt(100);
        if (ids.isEmpty() || roll < 8) {
            ids.add(gatepass.request(apiId, "dev@example.com"));
        } else if (roll < 20) {
            gatepass.advance(Duration.ofSeconds(roll < 10 ? 4000 : 3));
        } else if (roll < 23) {
            gatepass.admin().post("/reconciliation").expect(202);
        } else {
            String action = ACTIONS.get(random.nextInt(ACTIONS.size()));
            Map<String, String> body = switch (action) {
                case "rotate" -> Map.of("overlap", random.nextInt(3) + "h");
                case "extend" ->
                    Map.of(
                            "expiresAt",
                            gatepass.clock
                                    .instant()
                                    .plus(Duration.ofHours(random.nextBoolean() ? 1 : 100_000))
                                    .toString());
                default -> Map.of();
            };
            assertThat(gatepass.admin()
                            .post("/subscriptions/" + ids.get(random.nextInt(ids.size())) + "/" + action, body)
                            .status())
                    .isIn(200, 409);
        }
    }
}
