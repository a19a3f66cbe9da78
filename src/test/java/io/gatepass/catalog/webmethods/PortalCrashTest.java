package io.gatepass.catalog.webmethods;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.catalog.webmethods.FakeEvents.User;
import io.gatepass.catalog.webmethods.Site.Asked;
import io.gatepass.catalog.webmethods.Site.Listed;
import io.gatepass.gateway.FakeGateway;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The whole life cycle, cut between each pair of steps. */
class PortalCrashTest extends OnSite {
    private static final List<String> TYPES =
            List.of("REQUEST_ACCESS_TOKEN", "RENEW_ACCESS_TOKEN", "REVOKE_ACCESS_TOKEN");
    private static final List<String> ANSWERS = List.of(FakePortal.SEND, FakePortal.RENEW, FakePortal.REMOVE);

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void everyCallFailsOnce(boolean afterEffect) {
        Asked asked = site.ask(User.withAddress(), site.publish());
        Set<String> keys = new HashSet<>();
        for (int step = 0; step < TYPES.size(); step++) {
            String event = step == 0 ? asked.event() : site.raise(TYPES.get(step), asked);
            var troubles = Stream.of("GET /v1/events", "POST /v1/events", ANSWERS.get(step))
                    .map(call -> site.portal.fail(call, afterEffect, afterEffect ? 0 : 503, 1))
                    .toList();
            site.pollUntil(event, "COMPLETED");
            site.awaitFinished(event);
            troubles.forEach(site::awaitHit);
            if (step < 2) {
                assertThat(keys.add(site.awaitOnlyKey(asked))).isTrue();
            }
        }
        site.awaitNothingLeft(asked);
    }

    /** Each restart finds five applications, each stuck at another point of the same step. */
    @Test
    void theDaemonRestartsAtEveryPoint() {
        Listed api = site.publish();
        List<Asked> all = new ArrayList<>();
        for (int step = 0; step < TYPES.size(); step++) {
            List<String> events = new ArrayList<>();
            for (int point = 0; point < 5; point++) {
                if (step == 0) {
                    all.add(site.ask(User.withoutAddress(), api));
                }
                events.add(step == 0 ? all.get(point).event() : site.raise(TYPES.get(step), all.get(point)));
                stickAt(point, step, events.get(point));
            }
            assertThat(events)
                    .map(site.events::status)
                    .containsExactly("COMPLETED", "INPROGRESS", "INPROGRESS", "INPROGRESS", "NEW");
            site.gatepass.stop();
            site.mend();
            site.gatepass.clock.advance(Duration.ofHours(1));
            site.gatepass.start();
            events.forEach(event -> {
                site.awaitStatus(event, "COMPLETED");
                site.awaitFinished(event);
            });
            all.forEach(step < 2 ? site::awaitOnlyKey : site::awaitNothingLeft);
        }
        assertThat(site.gatepass.admin().get("/subscriptions?apiId=" + api.id()).items())
                .hasSize(5);
        assertThat(site.portal.providers).hasSize(1);
        assertThat(site.portal.apis.values())
                .filteredOn(text -> text.contains(api.name()))
                .hasSize(1);
    }

    /** The points go from the last to the first, since the gateway's trouble meets every event after it. */
    private static void stickAt(int point, int step, String event) {
        var reached = new AtomicBoolean();
        if (point == 2) {
            site.gateway.after(step < 2 ? "issue" : "revoke", () -> {
                reached.set(true);
                FakeGateway.down();
            });
        } else {
            site.portal.stick(
                    event, point < 2 ? ANSWERS.get(step) : "POST /v1/events", point == 0 || point == 3, reached);
        }
        site.push(site.events.get(event)).expect(200);
        site.await(() -> {
            assertThat(reached).as("point %s of step %s", point, step).isTrue();
            assertThat(point == 4 || !site.events.status(event).equals("NEW")).isTrue();
        });
    }
}
