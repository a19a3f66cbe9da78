package io.gatepass.catalog.webmethods;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.catalog.CatalogStore;
import io.gatepass.catalog.webmethods.FakeEvents.User;
import io.gatepass.catalog.webmethods.Site.Asked;
import io.gatepass.catalog.webmethods.Site.Listed;
import io.gatepass.common.Json;
import io.gatepass.gateway.FakeGateway;
import io.gatepass.gateway.Installation;
import io.gatepass.gateway.Security;
import io.gatepass.testing.Extras;
import io.gatepass.testing.Logs;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class RequestEventsTest extends OnSite {
    @Test
    void aRequestWaitsForApprovalWhateverItsStatusInThePortal() {
        Asked asked = site.ask(User.withAddress(), site.publishForApproval());
        site.events.set(asked.event(), "INPROGRESS");
        site.poll();
        String id = site.subscription(asked);
        assertThat(site.gatepass.subscription(id).text("state")).isEqualTo("REQUESTED");
        assertThat(site.gatepass.subscription(id).text("catalog")).isEqualTo("webmethods");
        assertThat(site.keys(asked)).isEmpty();

        site.gatepass.act(id, "approve");
        site.awaitMail(asked.user().email(), site.awaitOnlyKey(asked));
        assertThat(site.events.status(asked.event())).isEqualTo("COMPLETED");
        assertThat(site.events.answers(asked.event())).isEmpty();
    }

    @Test
    void aRejectionReachesThePortal() {
        Asked asked = site.ask(User.withoutAddress(), site.publishForApproval());
        site.pollUntil(asked.event(), "INPROGRESS");
        site.gatepass.act(site.subscription(asked), "reject");
        site.awaitStatus(asked.event(), "REJECTED");
        assertThat(site.events.answers(asked.event())).containsExactly("ACCEPTED", "REJECTED");
    }

    @Test
    void anApiThatCannotBeSubscribedIsRejected() {
        Asked asked = site.ask(User.withAddress(), site.publish(Security.notIssuable("It is open.")));
        site.pollUntil(asked.event(), "REJECTED");
        assertThat(Logs.with(asked.event(), "It is open.")).hasSize(1);
    }

    @Test
    void aFinalFailureIsRejectedAndCannotBeRetried() {
        Asked asked = site.ask(User.withAddress(), site.publish());
        site.gateway.after("issue", FakeGateway::refuse);
        site.pollUntil(asked.event(), "REJECTED");
        site.awaitNothingLeft(asked);
        assertThat(site.gatepass
                        .admin()
                        .post("/subscriptions/" + site.subscription(asked) + "/retry")
                        .expect(409)
                        .text("detail"))
                .contains("ask again");
    }

    @ParameterizedTest
    @ValueSource(strings = {"EXPIRED", "REJECTED", "COMPLETED"})
    void anEventThatIsClosedBeforeItsKeyIsSentLeavesNone(String status) {
        Asked asked = site.ask(User.withAddress(), site.publish());
        site.gateway.after("issue", () -> site.events.set(asked.event(), status));
        site.poll();
        site.awaitNothingLeft(asked);
        site.awaitFinished(asked.event());
        assertThat(site.events.answers(asked.event())).containsExactly("ACCEPTED");
    }

    @Test
    void anEventThatExpiresWhileItWaitsCanNoLongerBeApproved() {
        Asked asked = site.ask(User.withAddress(), site.publishForApproval());
        site.poll();
        String id = site.subscription(asked);
        site.events.set(asked.event(), "EXPIRED");
        site.poll();
        assertThat(site.gatepass.awaitState(id, "REJECTED").text("reason")).contains("expired");
    }

    @ParameterizedTest
    @ValueSource(ints = {200, 400})
    void aKeyThatThePortalRefusesDiesAndIsNotLogged(int status) {
        Asked asked = site.ask(User.withoutAddress(), site.publish());
        site.portal.fail(FakePortal.SEND, status);
        site.pollUntil(asked.event(), "REJECTED");
        site.awaitNothingLeft(asked);
        String keyStart = site.gatepass.bean(Installation.class).keyPrefix();
        assertThat(Logs.with(asked.event(), "apiKeyString")).isNotEmpty();
        assertThat(Logs.with(keyStart)).isEmpty();
        assertThat(site.gatepass
                        .admin()
                        .get("/subscriptions/" + site.subscription(asked) + "/history")
                        .body())
                .doesNotContain(keyStart);
    }

    @Test
    void aKeyThatCannotBeHandedOverInThreeDaysDies() {
        Asked asked = site.ask(User.withoutAddress(), site.publish());
        var down = site.portal.fail(FakePortal.SEND, 503);
        site.poll();
        site.awaitHit(down);
        assertThat(site.keys(asked)).hasSize(1);
        site.gatepass.advance(Duration.ofDays(3));
        site.await(() -> {
            site.gatepass.advance(Duration.ofMinutes(1));
            assertThat(site.events.status(asked.event())).isEqualTo("REJECTED");
        });
        site.awaitNothingLeft(asked);
    }

    @Test
    void anEventThatComesTwiceAndByBothWaysIsHandledOnce() {
        Asked asked = site.ask(User.withoutAddress(), site.publish());
        JsonNode event = site.events.get(asked.event());
        site.poll();
        site.push(event).expect(200);
        site.push(List.of(event, event)).expect(200);
        site.awaitFinished(asked.event());
        site.push(event).expect(200);
        site.awaitOnlyKey(asked);
        assertThat(site.gatepass
                        .admin()
                        .get("/subscriptions?apiId=" + asked.api().id())
                        .items())
                .hasSize(1);
        assertThat(site.events.answers(asked.event())).containsExactly("ACCEPTED");
    }

    @Test
    void aSecondSortingThatComesLateDoesNotStartARequestOver() {
        Asked asked = site.ask(User.withoutAddress(), site.publish());
        Entry late = Entry.of(new PortalEvent(site.events.get(asked.event())), site.gatepass.clock.instant())
                .forApi(asked.api().id());
        site.poll();
        site.awaitFinished(asked.event());
        Inbox inbox = site.gatepass.bean(Inbox.class);
        Optional<Entry> finished = inbox.find(late.key());

        inbox.resume(late);

        assertThat(inbox.find(late.key())).isPresent().isEqualTo(finished);
        site.awaitOnlyKey(asked);
    }

    @Test
    void aFinishedEventOutlivesTheRetention() {
        Asked asked = site.active(User.withoutAddress(), site.publish());
        site.awaitFinished(asked.event());
        var ordinary = site.gatepass.bean(CatalogStore.class).shelf("test.record", String.class);
        ordinary.put("finished", "");
        ordinary.finish("finished");

        site.gatepass.advance(Duration.ofDays(31));

        site.await(() -> assertThat(ordinary.find("finished")).isEmpty());
        assertThat(site.gatepass.bean(Inbox.class).find(asked.event())).isPresent();
    }

    @Test
    void aPushedEventIsKeptUntilThePortalListsIt() {
        Asked asked = site.ask(User.withoutAddress(), site.publish());
        site.events.setListed(asked.event(), false);
        var reads = site.portal.fail("GET /v1/events", true, 503, 0);
        site.push(site.events.get(asked.event())).expect(200);
        site.await(() -> assertThat(reads.hits()).hasValueGreaterThan(2));
        site.events.setListed(asked.event(), true);
        site.awaitOnlyKey(asked);

        String revocation = site.raise("REVOKE_ACCESS_TOKEN", asked);
        site.events.setListed(revocation, false);
        site.push(site.events.get(revocation)).expect(200);
        site.gatepass.awaitState(site.subscription(asked), "UNSUBSCRIBED");
        site.events.setListed(revocation, true);
        site.awaitStatus(revocation, "COMPLETED");
    }

    @Test
    void aPushNeedsTheSecretAndAnEvent() {
        JsonNode event = site.events.get(site.events.add("USER_SIGNUP", User.withAddress(), "", Map.of()));
        site.gatepass.anonymous().post("/webmethods/events", event).expect(401);
        site.gatepass.anonymous().post("/webmethods/events?secret=wrong", event).expect(401);
        assertThat(site.gatepass.bean(Inbox.class).find(event.path("eventid").asString()))
                .isEmpty();
        Stream.of("{", "", "7").forEach(body -> site.push(body).expect(400));
    }

    @Test
    void eventsOfOtherApisStayUntouched() {
        User user = User.withAddress();
        var foreign = new Listed("", "", UUID.randomUUID().toString());
        Asked asked = site.ask(user, foreign);
        List<String> theirs =
                List.of(asked.event(), site.raise("REVOKE_ACCESS_TOKEN", asked), site.raise("NOVELTY", asked));
        site.push(site.events.get(asked.event())).expect(200);
        site.active(user, site.publish());
        assertThat(theirs)
                .allSatisfy(event -> assertThat(site.events.answers(event)).isEmpty());
        assertThat(site.unhandled()).noneMatch(theirs::contains);
        assertThat(site.findSubscription(asked.event())).isEmpty();
    }

    @Test
    void theVendorsSampleEventIsAnsweredInTheShapeOfItsSampleBody() {
        var event = (ObjectNode) sample("events-response.json").get(0);
        var asked = new Asked(site.events.add(event), null, site.listed("legacy"));
        site.pollUntil(asked.event(), "COMPLETED");
        var body = (ObjectNode) sample("accesstoken-apikey-request.json");
        ((ObjectNode) body.at("/accessTokenDetails/0/properties/0")).put("value", site.awaitOnlyKey(asked));
        JsonNode sent = site.token(asked).body();
        body.put("name", "App1")
                .put("description", "")
                .put("userId", event.at("/executor/id").asString())
                .put("appId", UUID.fromString(sent.path("appId").asString()).toString());
        assertThat(sent).isEqualTo(body);
    }

    @Test
    void theProviderIsRegisteredInTheShapeOfTheVendorsSample() {
        JsonNode sample = sample("provider-http-request.json");
        JsonNode ours = site.portal.providers.values().iterator().next();
        String parameters = "/notificationPlugins/0/pluginParameters";
        assertThat(ours.propertyNames()).containsAll(sample.propertyNames());
        assertThat(ours.at(parameters).propertyNames())
                .containsExactlyInAnyOrderElementsOf(sample.at(parameters).propertyNames());
    }

    @Test
    void theStandInRepliesInTheShapeOfTheVendorsSample() {
        assertThat(FakePortal.success("id").keySet())
                .containsExactlyInAnyOrderElementsOf(
                        sample("accesstoken-response.json").propertyNames());
    }

    private static JsonNode sample(String name) {
        return Json.MAPPER.readTree(Extras.shared("contracts/webmethods-api-portal/" + name));
    }
}
