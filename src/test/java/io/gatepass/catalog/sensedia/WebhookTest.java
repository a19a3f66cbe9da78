package io.gatepass.catalog.sensedia;

import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import io.gatepass.catalog.sensedia.Portal.Offer;
import io.gatepass.common.Json;
import io.gatepass.gateway.ApiRef;
import io.gatepass.gateway.aws.FakeApiGateway;
import io.gatepass.testing.Client;
import io.gatepass.testing.Extras;
import io.gatepass.testing.Logs;
import io.gatepass.testing.RunningGatepass;
import io.gatepass.work.Workers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** The wire contract, on an installation that is set up like the vendor's sample: one pool and fixed scopes. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class WebhookTest {
    @AutoClose
    private final FakeApiGateway aws = new FakeApiGateway();

    private final Portal portal = new Portal(aws, Kind.CLIENT_CREDENTIALS);
    private final Offer guarded = new Offer(aws.publishBehindCognito("shop", false), "unused");

    @BeforeAll
    void start() {
        portal.gatepass
                .with("AWS_COGNITO_USERPOOLID", aws.poolId())
                .with("AWS_COGNITO_SCOPES", "shop/read")
                .start();
    }

    @AfterAll
    void stop() {
        portal.close();
    }

    @Test
    void theVendorsRequestGetsAWorkingReplyOfTheVendorsShape() throws IOException {
        Path samples = Extras.shared("contracts/sensedia-credentials-webhook");
        JsonNode client = portal.create(Files.readString(samples.resolve("create-request.json")))
                .expect(200)
                .json();
        assertThat(client.propertyNames())
                .containsExactlyInAnyOrderElementsOf(Json.MAPPER
                        .readTree(samples.resolve("create-response-client-credentials.json"))
                        .propertyNames());
        assertThat(portal.opened(client, guarded)).containsExactly(guarded);
    }

    @Test
    void fixedScopesHoldWhateverGuardsTheApis() {
        ApiRef keyed = aws.publish("keyed");
        ApiRef open = aws.publish("open");
        aws.deploy(open, false, "NONE");
        String plan = aws.makePlan("both", keyed, open);
        int plans = aws.planCount();
        JsonNode client = portal.credential(new Offer(keyed, plan), new Offer(open, plan));
        portal.update(client, 1, Map.of("id", keyed.externalId()), new Offer(open, plan).as("NONE"))
                .expect(204);
        assertThat(portal.opened(client, guarded)).containsExactly(guarded);
        assertThat(aws.planCount()).isEqualTo(plans);
        portal.revoke(client).expect(204);
        assertThat(portal.opened(client, guarded)).isEmpty();
    }

    @Test
    void withoutTheSettingNothingIsAdopted() {
        JsonNode client = portal.foreign(guarded);
        assertThat(Portal.error(portal.revoke(client), 403)).contains("SENSEDIA_ADOPT");
        Portal.error(portal.update(client, 1), 403);
        assertThat(portal.opened(client, guarded)).containsExactly(guarded);

        String key = aws.makeKey("the sample's", aws.makePlan("old", guarded.stage()));
        Portal.error(portal.revoke(Json.MAPPER.valueToTree(Map.of("apiKeyId", aws.keyId(key)))), 403);
        assertThat(aws.accepts(key, guarded.stage())).isTrue();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{\"apiKeyId\":\"gone\"}",
                "{\"clientId\":\"gone\",\"apiKeyId\":null}",
                "{\"apiKeyId\":\"../x\"}",
                "{\"credentialType\":\"API_KEY\"}"
            })
    void revokingWhatDoesNotExistSucceeds(String named) {
        portal.revoke(Json.MAPPER.readTree(named)).expect(204);
    }

    @Test
    void everyRouteNeedsThePortalsSignIn() {
        portal.client().get("/health").expect(204);
        for (String header : List.of(
                "",
                "Basic",
                "Basic ???",
                Portal.basic("portal:wrong"),
                Portal.basic("other:" + Portal.PASSWORD),
                "Bearer " + RunningGatepass.ADMIN_TOKEN)) {
            Client stranger = portal.client().with("Authorization", header);
            Portal.error(stranger.get("/health"), 401);
            Stream.of("create", "update", "revoke")
                    .forEach(verb -> Portal.error(stranger.post("/" + verb + "Credentials", Portal.app()), 401));
        }
        assertThat(portal.gatepass
                        .anonymous()
                        .get("/%73ensedia/v1/health")
                        .expect(401)
                        .header("WWW-Authenticate"))
                .startsWith("Basic");
    }

    @Test
    void errorsOfTheWebServerHaveThePortalsBody() {
        Client client = portal.client();
        Portal.error(client.get("/nothing"), 404);
        Portal.error(client.get("/createCredentials"), 405);
        Portal.error(client.get("/health;x"), 400);
        Portal.error(client.post("/createCredentials", " ".repeat(1_100_000)), 413);
        Portal.error(client.with("Content-Type", "text/plain").post("/createCredentials", "{}"), 415);
        assertThat(portal.gatepass.admin().get("/nothing").expect(404).text("detail"))
                .isNotEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "null",
                "[]",
                "{}",
                "{\"clientSecret\": hush-hush}",
                "{\"developer\":\"d\",\"apis\":[]}",
                "{\"developer\":\"d\",\"appName\":\"a\"}",
                "{\"developer\":\"d\",\"appName\":\"a\",\"apis\":[null]}",
                "{\"developer\":\"d\",\"appName\":\"a\",\"apis\":\"hush-hush\"}",
                "{\"developer\":\"d\",\"appName\":\"a\",\"apis\":[{\"id\":\"x\",\"action\":\"hush-hush\"}]}"
            })
    void aBadBodyIsRefusedAndNeverQuoted(String body) {
        assertThat(Portal.error(portal.create(body), 400)).doesNotContain("hush");
        assertThat(Logs.with("hush-hush")).isEmpty();
    }

    @Test
    void anUnknownTypeOrTimeIsRefused() {
        Portal.error(portal.client().post("/revokeCredentials", Map.of("credentialType", "PASSWORD")), 400);
        Portal.error(
                portal.client().post("/updateCredentials", Map.of("clientId", "x", "updatedAt", "yesterday")), 400);
    }

    @Test
    void aDatabaseThatIsAwayIsA503() throws SQLException {
        portal.gatepass.bean(Workers.class).stop();
        portal.gatepass.bean(DataSource.class).unwrap(HikariDataSource.class).close();
        try {
            Portal.error(portal.client().get("/health"), 503);
            Portal.error(portal.create(Portal.app()), 503);
        } finally {
            portal.gatepass.start();
        }
    }
}
