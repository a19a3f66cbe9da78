package io.gatepass.catalog.builtin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.common.Json;
import io.gatepass.gateway.FakeGateway;
import io.gatepass.gateway.KeyPlacement;
import io.gatepass.gateway.Security;
import io.gatepass.testing.Client;
import io.gatepass.testing.Eventually;
import io.gatepass.testing.Logs;
import io.gatepass.testing.Reply;
import io.gatepass.testing.RunningGatepass;
import java.io.ByteArrayInputStream;
import java.net.http.HttpRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Roles, paging and the answers to bad requests. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class RestApiTest {
    private final FakeGateway gateway = new FakeGateway("fake");
    private final RunningGatepass gatepass = new RunningGatepass().withBean(gateway);
    private Client ada;
    private String apiId;

    @BeforeAll
    void start() {
        gateway.publish("orders", "Orders", Security.apiKey(List.of(KeyPlacement.query("k"))));
        gateway.publish("open", "Open", Security.notIssuable("It needs no credential."));
        ada = gatepass.start().consumer("Ada@example.com");
        apiId = gatepass.apiId("orders");
    }

    @AfterAll
    void stop() {
        gatepass.close();
    }

    @Test
    void aTokenWorksUntilItIsDeletedAndIsNeverShownAgain() {
        Reply made = gatepass.admin()
                .post("/tokens", Map.of("email", "ops@example.com", "role", "admin"))
                .expect(201);
        Client ops = gatepass.api(made.text("token"));
        assertThat(ops.get("/tokens").expect(200).body())
                .contains(made.text("id"))
                .doesNotContain(made.text("token"));
        gatepass.admin().send("DELETE", "/tokens/" + made.text("id"), null).expect(204);
        assertThat(ops.get("/apis").expect(401).header("WWW-Authenticate")).isEqualTo("Bearer");
        assertThat(gatepass.anonymous().get("/api/v1/apis").expect(401).header("Content-Type"))
                .startsWith("application/problem+json");
        assertThat(Logs.with(made.text("token"))).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "GET, /tokens",
        "POST, /tokens",
        "DELETE, /tokens/x",
        "GET, /holds",
        "POST, /holds/x/confirm",
        "GET, /notifications",
        "POST, /notifications/x/retry",
        "POST, /discovery",
        "POST, /subscriptions/OWN/approve",
        "POST, /subscriptions/OWN/reject",
        "POST, /subscriptions/OWN/retry",
        "PATCH, /apis/fake-orders"
    })
    void aConsumerMayNotDoAnAdminsWork(String method, String path) {
        String own = gatepass.request(apiId, "ada@example.com");
        ada.send(method, path.replace("OWN", own), method.equals("PATCH") ? Map.of("approvalMode", "auto") : null)
                .expect(403);
    }

    @Test
    void aConsumerSeesAndUsesOnlyTheirOwnSubscriptions() {
        String theirs = gatepass.activate(apiId, "bob@example.com");
        String own = gatepass.activate(apiId, "ADA@example.com");
        assertThat(ada.get("/subscriptions").each("id")).contains(own).doesNotContain(theirs);
        Stream.of("", "/history")
                .forEach(path -> ada.get("/subscriptions/" + theirs + path).expect(404));
        Stream.of("/reveal", "/unsubscribe")
                .forEach(path -> ada.post("/subscriptions/" + theirs + path).expect(404));
        ada.post("/subscriptions", Map.of("apiId", apiId, "email", "bob@example.com"))
                .expect(403);
        Reply revealed = ada.post("/subscriptions/" + own + "/reveal").expect(200);
        assertThat(gateway.accepts(revealed.text("key"), "orders")).isTrue();
        assertThat(List.of(revealed.text("keyName"), revealed.text("keyLocation")))
                .containsExactly("k", "query");
        assertThat(revealed.header("Cache-Control")).contains("no-store");
        assertThat(ada.get("/subscriptions/" + own + "/history").each("actor"))
                .containsExactly("admin", "admin", "gatepass", "Ada@example.com");
        ada.post("/subscriptions/" + own + "/unsubscribe").expect(200);
    }

    @Test
    void anIdempotencyKeyCountsForOneCaller() {
        Map<String, String> body = Map.of("apiId", apiId, "email", "ada@example.com");
        String first = ada.with("Idempotency-Key", "one")
                .post("/subscriptions", body)
                .expect(201)
                .text("id");
        assertThat(ada.with("Idempotency-Key", "one")
                        .post("/subscriptions", body)
                        .text("id"))
                .isEqualTo(first);
        assertThat(gatepass.admin()
                        .with("Idempotency-Key", "one")
                        .post("/subscriptions", body)
                        .expect(201)
                        .text("id"))
                .isNotEqualTo(first);
    }

    @Test
    void pagesHoldEveryItemOnce() {
        String paged = gatepass.apiId(gateway.publish());
        List<String> made = Stream.generate(() -> gatepass.request(paged, "bob@example.com"))
                .limit(5)
                .toList();
        List<String> seen = new ArrayList<>();
        String cursor = "";
        for (int page = 0; page < 3; page++) {
            Reply reply =
                    gatepass.admin().get("/subscriptions?state=REQUESTED&apiId=" + paged + "&limit=2&cursor=" + cursor);
            seen.addAll(reply.each("id"));
            cursor = reply.text("next");
        }
        assertThat(seen).isEqualTo(made);
        assertThat(cursor).isEmpty();
    }

    @Test
    void anActionThatIsNotAllowedNamesTheState() {
        String id = gatepass.request(apiId, "bob@example.com");
        gatepass.act(id, "reject");
        Stream.of("approve", "reject", "unsubscribe", "retry", "reveal")
                .forEach(action -> assertThat(gatepass.admin()
                                .post("/subscriptions/" + id + "/" + action)
                                .expect(409)
                                .text("detail"))
                        .contains("is REJECTED"));
    }

    @Test
    void anOpenApiIsListedButNotSubscribable() {
        assertThat(ada.get("/apis/fake-open").text("subscribable")).isEqualTo("false");
        assertThat(ada.post("/subscriptions", Map.of("apiId", "fake-open"))
                        .expect(409)
                        .text("detail"))
                .contains("It needs no credential.");
        assertThat(ada.get("/apis/fake-open/definition").expect(200).body()).isEqualTo("{\"openapi\":\"3.0.3\"}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"email":"a@example.com"}                                                  | apiId
            {"apiId":5,"email":"a@example.com"}                                        | apiId
            {"apiId":"a\\u0000b","email":"a@example.com"}                              | apiId
            {"apiId":"fake-orders"}                                                    | email
            {"apiId":"fake-orders","email":"a@example.com\\r\\nBcc: b@example.com"}    | email
            {"apiId":"fake-orders","email":"a@example.com","target":{}}                | target
            {"apiId":"fake-orders","email":"a@example.com","expiresAt":"soon"}         | expiresAt
            {"apiId":"fake-orders","email":"a@example.com","expiresAt":"2001-01-01T00:00:00Z"} | expiresAt
            {"apiId":"fake-orders","email":"a@example.com","expires":"2101-01-01T00:00:00Z"}   | expires
            {"apiId":                                                                  | body
            []                                                                         | body
            null                                                                       | body
            """)
    void aBadRequestNamesTheField(String body, String field) {
        Reply problem = gatepass.admin().post("/subscriptions", body).expect(400);
        assertThat(problem.text("field")).isEqualTo(field);
        assertThat(problem.text("detail")).startsWith(field);
    }

    @ParameterizedTest
    @CsvSource({
        "limit=0, limit",
        "limit=1001, limit",
        "limit=x, limit",
        "cursor=%21, cursor",
        "state=DONE, state",
        "apiId=%00, query"
    })
    void aBadParameterIsNamed(String query, String field) {
        assertThat(gatepass.admin().get("/subscriptions?" + query).expect(400).text("field"))
                .isEqualTo(field);
    }

    @Test
    void aBodyOverOneMegabyteIsRefusedWithOrWithoutALength() {
        byte[] big = Json.write(Map.of("apiId", "x".repeat(1_100_000))).getBytes(UTF_8);
        gatepass.admin()
                .post("/subscriptions", HttpRequest.BodyPublishers.ofByteArray(big))
                .expect(413);
        gatepass.admin()
                .post("/subscriptions", HttpRequest.BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(big)))
                .expect(413);
    }

    @Test
    void everyOtherErrorIsAProblemToo() {
        assertThat(List.of(
                        gatepass.admin().get("/nothing").expect(404),
                        gatepass.admin().send("PUT", "/apis", null).expect(405),
                        gatepass.admin()
                                .with("Content-Type", "text/plain")
                                .post("/subscriptions", "{}")
                                .expect(415),
                        gatepass.admin().get("/apis/a;b").expect(400)))
                .allSatisfy(reply -> assertThat(reply.header("Content-Type")).startsWith("application/problem+json"));
    }

    @Test
    void eachPortServesOnlyItsOwnRoutes() {
        Stream.of("/status", "/actuator/prometheus", "/%61ctuator/prometheus")
                .forEach(path -> gatepass.anonymous().get(path).expect(404));
        gatepass.statusPort()
                .with("Authorization", "Bearer " + RunningGatepass.ADMIN_TOKEN)
                .get("/api/v1/apis")
                .expect(404);
        assertThat(gatepass.statusPort().get("/status").expect(200).text("statusChecks/fake/status/result"))
                .isEqualTo("OK");
    }

    @Test
    void metricsFollowTheSubscriptions() {
        double before = gatepass.metric("gatepass_subscriptions{state=\"ACTIVE\"}");
        gatepass.activate(apiId, "bob@example.com");
        assertThat(gatepass.metric("gatepass_subscriptions{state=\"ACTIVE\"}")).isEqualTo(before + 1);
        Eventually.holds(() -> assertThat(gatepass.metric("gatepass_provisioning_seconds_count{gateway=\"fake\"}"))
                .isPositive());
        assertThat(gatepass.metric("gatepass_discovery_last_success_timestamp_seconds{gateway=\"fake\"}"))
                .isPositive();
    }
}
