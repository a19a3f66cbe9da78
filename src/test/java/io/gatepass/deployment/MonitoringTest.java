package io.gatepass.deployment;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import io.gatepass.common.Json;
import io.gatepass.gateway.FakeGateway;
import io.gatepass.testing.Eventually;
import io.gatepass.testing.Extras;
import io.gatepass.testing.RunningGatepass;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

/** Keeps the alert rules and the dashboard true to what Gatepass exports. */
class MonitoringTest {
    private static final String ALERTS = "config/prometheus/alerts.yaml";
    private static final String CASES = "src/test/resources/prometheus/alerts-test.yaml";

    private static Scrape scrape;

    @TempDir
    Path folder;

    /** Some series exist only with WSO2 or webMethods, or after a subscription has succeeded or failed. */
    @BeforeAll
    static void scrapeAnInstanceThatHasWorked() throws IOException {
        HttpServer vendor = HttpServer.create(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0), 0);
        vendor.start();
        String url = "http://127.0.0.1:" + vendor.getAddress().getPort();
        var gateway = new FakeGateway("fake");
        try (var gatepass = new RunningGatepass()
                .withBean(gateway)
                .with(RunningGatepass.APPROVAL_MODE, "auto")
                .with(Map.of("WSO2_SERVICEURL", url, "WSO2_USERNAME", "user", "WSO2_PASSWORD", "password"))
                .with(Map.of("WEBMETHODS_URL", url, "WEBMETHODS_USERNAME", "user", "WEBMETHODS_PASSWORD", "password"))
                .start()) {
            String api = gatepass.apiId(gateway.publish());
            gatepass.activate(api, "first@example.com");
            gateway.before("issue", FakeGateway::refuse);
            gatepass.awaitState(gatepass.request(api, "second@example.com"), "FAILED_TO_SUBSCRIBE");
            scrape = new Scrape(Eventually.get(
                    () -> gatepass.statusPort().get("/actuator/prometheus").body(),
                    text -> Stream.of("failures_total{", "outbound_calls", "gatepass_status{")
                            .allMatch(text::contains)));
        } finally {
            vendor.stop(0);
        }
    }

    @Test
    void everyAlertNamesWhatExistsAndHasARemedyAndACase() throws IOException {
        String cases = Files.readString(Path.of(CASES));
        assertThat(YamlFile.firstDocument(ALERTS).findParents("alert"))
                .isNotEmpty()
                .allSatisfy(rule -> {
                    assertThat(scrape.missing(
                                    rule.path("expr").asString(),
                                    rule.path("annotations").toString()))
                            .isEmpty();
                    assertThat(rule.at("/annotations/remedy").asString("")).isNotBlank();
                    assertThat(cases).contains("alertname=" + rule.path("alert"));
                });
    }

    @Test
    void everyPanelNamesWhatExists() throws IOException {
        assertThat(panelQueries())
                .isNotEmpty()
                .allSatisfy(query -> assertThat(scrape.missing(
                                query.path("expr").asString(),
                                query.path("legendFormat").asString("")))
                        .isEmpty());
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            gatepass_holds + rate(gatepass_hold[5m])          ; ''                    ; gatepass_hold
            gatepass_holds{state="ACTIVE"}                    ; ''                    ; state=ACTIVE
            gatepass_subscriptions{state=~"ACTIVE|FAILED"}    ; ''                    ; state=FAILED
            max by (job, gateway) (gatepass_subscriptions)    ; ''                    ; gateway
            max by (kind) (gatepass_drift)                    ; {{ $labels.gateway }} ; gateway
            gatepass_status                                   ; {{check}} {{name}}    ; name
            """)
    void aWrongNameIsFound(String query, String caption, String wrong) {
        assertThat(scrape.missing(query, caption)).containsExactly(wrong);
    }

    @Test
    void prometheusTakesItsConfigurationAndEachAlertFires() throws Exception {
        promtool("check", "config", "config/prometheus/prometheus.yml");
        promtool("test", "rules", CASES);
    }

    @Test
    void prometheusTakesEveryPanelsQuery() throws Exception {
        var rules = panelQueries().stream()
                .map(query -> query.path("expr").asString().replace("$__rate_interval", "1m"))
                .map(query -> Map.of("record", "panel", "expr", query))
                .toList();
        Path file = Files.writeString(
                folder.resolve("panels.json"),
                Json.write(Map.of("groups", List.of(Map.of("name", "panels", "rules", rules)))));
        promtool("check", "rules", "--lint=none", file.toString());
    }

    private static List<JsonNode> panelQueries() throws IOException {
        return Json.MAPPER
                .readTree(Files.readString(Path.of("config/grafana/gatepass.json")))
                .findParents("expr");
    }

    private static void promtool(String... arguments) throws Exception {
        List<String> command = new ArrayList<>(List.of(arguments));
        command.add(0, Extras.program("promtool").toString());
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
    }
}
