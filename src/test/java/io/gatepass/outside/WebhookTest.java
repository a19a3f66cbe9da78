package io.gatepass.outside;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.github.tomakehurst.wiremock.client.WireMock;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.gatepass.settings.Findings;
import io.gatepass.settings.LoadedSettings;
import io.gatepass.settings.Settings;
import io.gatepass.settings.Variables;
import io.gatepass.testing.Ports;
import io.gatepass.testing.TestCertificates;
import io.gatepass.testing.TestClock;
import io.gatepass.testing.WebhookReceiver;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WebhookTest {
    private static final String APPROVAL = "CENTRAL_SUBSCRIPTIONS_APPROVAL_WEBHOOK_";
    private static final WebhookReceiver RECEIVER = new WebhookReceiver();

    private final TestClock clock = new TestClock();
    private final OutsideSystems systems = new OutsideSystems(new SimpleMeterRegistry(), clock);
    private final int earlierCalls = RECEIVER.calls().size();

    @AfterAll
    static void stop() {
        RECEIVER.close();
    }

    @ParameterizedTest
    @ValueSource(ints = {200, 202, 204, 299})
    void a2xxIsDeliveredWhateverItsBody(int status) {
        RECEIVER.answer(WireMock.status(status).withBody("x".repeat(status == 204 ? 0 : 100_000)));
        post();
        assertThat(calls()).map(WebhookReceiver.Call::body).containsExactly("{\"name\":\"Bücher\"}");
    }

    @ParameterizedTest
    @ValueSource(ints = {301, 302, 303, 307, 308, 400, 401, 404, 410, 429, 500, 503})
    void anyOtherStatusIsTriedAgainAndNoRedirectIsFollowed(int status) {
        RECEIVER.answer(WireMock.status(status)
                .withHeader("Location", RECEIVER.url() + "/moved")
                .withHeader("Retry-After", "7"));
        Fault fault = catchThrowableOfType(Fault.class, this::post);
        assertThat(fault.code()).isEqualTo(WebhookFault.WEBHOOK_REFUSED);
        assertThat(fault.isTransient()).isTrue();
        assertThat(fault.retryAfter()).contains(Duration.ofSeconds(7));
        assertThat(fault.getMessage()).contains("answered " + status).doesNotContain("s3cret");
        assertThat(calls()).map(WebhookReceiver.Call::path).containsExactly("/hook?sig=s3cret");
    }

    @ParameterizedTest
    @CsvSource({WebhookReceiver.WEBHOOK + ",webhook,404", APPROVAL + ",approval,503"})
    void theCheckTakesAnyStatusAndTouchesNeitherThePathNorTheSecrets(String prefix, String name, int status) {
        RECEIVER.answer(status);
        check(name, Map.of(prefix + "URL", RECEIVER.url(), prefix + "HEADERS", "Header=X-Key,Value=s3cret"));
        assertThat(calls()).singleElement().satisfies(call -> {
            assertThat(call.path()).isEqualTo("/");
            assertThat(call.body()).isEmpty();
            assertThat(call.headers()).doesNotContainKey("X-Key");
        });
    }

    @ParameterizedTest
    @CsvSource({WebhookReceiver.WEBHOOK + ",webhook", APPROVAL + ",approval"})
    void theCheckFindsAnUntrustedAndAnUnreachableHost(String prefix, String name) throws IOException {
        var server = HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), Ports.free()), 0);
        server.setHttpsConfigurator(
                new HttpsConfigurator(TestCertificates.loopback().serverContext()));
        List<String> methods = new CopyOnWriteArrayList<>();
        server.createContext("/", exchange -> {
            methods.add(exchange.getRequestMethod());
            exchange.sendResponseHeaders(405, -1);
            exchange.close();
        });
        server.start();
        var variables = new HashMap<>(Map.of(
                prefix + "URL", "https://127.0.0.1:" + server.getAddress().getPort()));
        try {
            assertThat(catchThrowableOfType(Fault.class, () -> check(name, variables))
                            .code())
                    .isEqualTo(WebhookFault.WEBHOOK_UNTRUSTED);
            variables.put(
                    prefix + "SSL_ROOTCACERTPATH",
                    TestCertificates.loopback().authority().toString());
            check(name, variables);
            assertThat(methods).containsExactly("HEAD");
        } finally {
            server.stop(0);
        }
        assertThat(catchThrowableOfType(Fault.class, () -> check(name, variables))
                        .code())
                .isEqualTo(WebhookFault.WEBHOOK_UNREACHABLE);
    }

    private void check(String name, Map<String, String> variables) {
        LoadedSettings.from(Variables.of(variables)).groups().stream()
                .filter(Checkable.class::isInstance)
                .map(Checkable.class::cast)
                .filter(group -> group.checkName().equals(name))
                .findFirst()
                .orElseThrow()
                .check(systems, clock);
    }

    private void post() {
        var settings = new Settings(Variables.of(Map.of("X_URL", RECEIVER.url() + "?sig=s3cret")), new Findings());
        new Webhook("hook", WebhookEndpoint.from(settings, "X_"), systems, clock)
                .post("{\"name\":\"Bücher\"}", Map.of());
    }

    private List<WebhookReceiver.Call> calls() {
        return RECEIVER.calls().stream().skip(earlierCalls).toList();
    }
}
