package io.gatepass.validation.wso2;

import static io.gatepass.validation.wso2.Site.ORDERS;
import static io.gatepass.validation.wso2.Site.refused;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.testing.Client;
import io.gatepass.testing.Eventually;
import io.gatepass.validation.wso2.Site.App;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How events change verdicts. Where the data API keeps the old row, only the event can have done it. */
abstract class EventCases {
    private static final String UPDATE = "SUBSCRIPTIONS_UPDATE";

    private final Site site;
    private final App app;

    EventCases(Site site) {
        this.site = site;
        app = site.admitted();
    }

    @Test
    void aBlockTakesEffectWithoutAReload() {
        long loads = site.wso2.loads();
        site.deliver(site.change(UPDATE, app, "BLOCKED"));
        refused(site.call(app), 403, 900907);
        site.deliver(site.change(UPDATE, app, "UNBLOCKED"));
        site.call(app).expect(200);
        assertThat(site.wso2.loads()).isPositive().isEqualTo(loads);
    }

    @Test
    void eventsOutOfOrderEndInTheNewestState() {
        var held = site.change("SUBSCRIPTIONS_CREATE", app, "ON_HOLD");
        var approved = site.change(UPDATE, app, "UNBLOCKED");
        site.deliver(approved);
        site.deliver(held);
        site.call(app).expect(200);
        site.deliver(site.change(UPDATE, app, "BLOCKED"));
        site.deliver(approved);
        refused(site.call(app), 403, 900907);
    }

    @Test
    void aBlockMadeWhileTheBrokerWasDownTakesEffectAfterTheReconnect() throws IOException {
        site.deliver(site.change(UPDATE, app, "UNBLOCKED"));
        site.whileCutOff(() -> {
            site.subscribe(app, ORDERS, "BLOCKED");
            site.call(app).expect(200);
        });
        refused(site.call(app), 403, 900907);
        assertThat(site.gatepass.metric(Site.CONNECTED)).isEqualTo(1);
    }

    @Test
    void aLateUpdateDoesNotReviveADeletedSubscription() throws IOException {
        var late = site.change(UPDATE, app, "UNBLOCKED");
        site.wso2.remove("subscriptions", app.id());
        site.deliver(site.change("SUBSCRIPTIONS_DELETE", app, "UNBLOCKED"));
        site.deliver(late);
        refused(site.call(app), 403, 900908);
        site.whileCutOff(() -> {});
        site.deliver(late);
        refused(site.call(app), 403, 900908);
    }

    @Test
    void aRemovedKeyEndsAccess() {
        site.wso2.remove("application-key-mappings", app.id());
        site.deliver(site.event(
                "REMOVE_APPLICATION_KEYMAPPING",
                Map.of(
                        "applicationId",
                        app.id(),
                        "consumerKey",
                        app.key(),
                        "keyType",
                        "PRODUCTION",
                        "keyManager",
                        "Default")));
        refused(site.call(app), 403, 900908);
    }

    @Test
    void aDeletedApplicationEndsAccess() {
        site.wso2.remove("applications", app.id());
        site.deliver(site.event("APPLICATION_DELETE", Map.of("applicationId", app.id())));
        refused(site.call(app), 403, 900908);
    }

    @Test
    void followsAnApiFromItsCreationToItsDeletion() {
        Client client = site.as(app);
        Map<String, Object> api = Map.of(
                "apiId", 110, "uuid", "api-110", "apiName", "Api110", "apiVersion", "v1", "apiContext", "/fresh/v1");
        site.subscribe(app, 110, "UNBLOCKED");
        site.api(110, "/fresh/v1", "PUBLISHED");
        site.deliver(site.event("API_CREATE", api));
        Eventually.holds(() -> client.get("/fresh/v1/items").expect(200));
        refused(client.post("/fresh/v1/items"), 403, 900910);

        site.api(110, "/fresh/v1", "BLOCKED");
        var block = site.event("API_LIFECYCLE_CHANGE", api);
        block.put("apiStatus", "BLOCKED");
        site.deliver(block);
        Eventually.holds(() -> refused(client.get("/fresh/v1/items"), 403, 700700));

        site.wso2.remove("apis", 110);
        site.deliver(site.event("API_DELETE", api));
        refused(client.get("/fresh/v1/items"), 403, 900908);
    }

    @Test
    void ignoresAnotherTenant() {
        var foreign = site.change(UPDATE, app, "BLOCKED");
        foreign.putAll(Map.of("tenantDomain", "other.example", "tenantId", 2));
        site.deliver(foreign);
        site.call(app).expect(200);
    }

    @ParameterizedTest
    @ValueSource(strings = {MapBodies.AMQP, MapBodies.JMS})
    void readsAMapMessage(String layout) {
        site.deliver(
                "notification", layout, MapBodies.write(layout, Site.payload(site.change(UPDATE, app, "BLOCKED"))));
        refused(site.call(app), 403, 900907);
    }

    @Test
    void countsAndSkipsMalformedMessages() {
        double before = site.events("malformed");
        site.deliver("notification", "text/plain", "{broken".getBytes(UTF_8));
        site.deliver("notification", MapBodies.AMQP, new byte[] {127, 0, 0});
        site.deliver("notification", Map.of("eventType", UPDATE, "timestamp", 1, "event", "not base64!"));
        site.deliver(site.event(UPDATE, Map.of()));
        assertThat(site.events("malformed")).isEqualTo(before + 4);
        site.deliver(site.change(UPDATE, app, "BLOCKED"));
        refused(site.call(app), 403, 900907);
    }
}
