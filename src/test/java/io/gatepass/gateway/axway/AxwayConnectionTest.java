package io.gatepass.gateway.axway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.gatepass.gateway.ApiRef;
import io.gatepass.outside.CommonFault;
import io.gatepass.outside.Fault;
import io.gatepass.testing.Client;
import io.gatepass.testing.Eventually;
import io.gatepass.testing.TestCertificates;
import java.net.URI;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AxwayConnectionTest extends OnFakeManager {
    @Test
    void aServerThatHangsIsUnreachableAfterTheTimeout() {
        configure(Map.of("APIMANAGER_CLIENTTIMEOUT", "200ms"));
        manager.hang();

        assertThat(assertFault(Fault.Kind.OUTAGE, AxwayFault.AXWAY_UNREACHABLE, this::scan))
                .hasMessageContaining("200 ms");
    }

    @Test
    void aPrivateAuthorityIsTrustedOnlyWhenItIsConfigured() {
        var certificates = TestCertificates.loopback();
        try (var secure = new FakeApiManager(clock, certificates.serverContext())) {
            ApiRef orders = ApiRef.of(secure.publish("orders"));
            Map<String, String> settings = new HashMap<>(Map.of(
                    "APIMANAGER_URL", "",
                    "APIMANAGER_HOST", "127.0.0.1",
                    "APIMANAGER_PORT", String.valueOf(URI.create(secure.url()).getPort())));
            configure(settings);
            assertFault(Fault.Kind.OUTAGE, AxwayFault.AXWAY_CERTIFICATE_UNTRUSTED, this::scan);
            assertThat(secure.trouble().requests()).isEmpty();

            settings.put(
                    "APIMANAGER_SSL_ROOTCACERTPATH", certificates.authority().toString());
            configure(settings);

            assertThat(scan().found).containsOnlyKeys(orders);
        }
    }

    @Test
    void callsGoThroughTheProxyAndToTheConfiguredVersion() {
        try (var proxy = new FakeApiManager()) {
            configure(Map.of("APIMANAGER_PROXYURL", proxy.url(), "APIMANAGER_APIVERSION", "1.4"));

            scan();

            assertThat(trouble.requests()).isEmpty();
            assertThat(proxy.trouble().calls("GET /proxies")).isOne();
            assertThat(proxy.trouble().requests())
                    .allMatch(request -> request.rawPath().startsWith("/api/portal/v1.4/"));
        }
    }

    @Test
    void theLoginFollowsNeitherARedirectNorALink() {
        try (var elsewhere = new FakeApiManager()) {
            String link = elsewhere.url() + "/api/portal/v1.3/proxies";
            manager.publish("orders");
            trouble.answer(
                    "GET /discovery.*",
                    1,
                    ManagerReply.ok(Map.of(
                            "basePaths",
                            List.of(elsewhere.url()),
                            "availableApiDefinitions",
                            Map.of("OAS 3.0", link))));
            assertThat(scan().found).hasSize(1);
            trouble.answerAlways(".*", new ManagerReply(307, Map.of("Location", link), ""));

            assertFault(Fault.Kind.OUTAGE, CommonFault.UNEXPECTED_REPLY, this::scan);
            assertThat(elsewhere.trouble().requests()).isEmpty();
        }
    }

    @Test
    void anHourOfRetriesWithAWrongPasswordDoesNotLockTheAccount() {
        ApiRef orders = ApiRef.of(manager.publish("orders"));
        scan();
        manager.login.changePassword("another");

        for (int i = 0; i < 360; i++) {
            Fault fault = assertFault(Fault.Kind.OUTAGE, AxwayFault.AXWAY_LOGIN_REFUSED, this::scan);
            assertThat(fault).hasMessageNotContaining(ManagerLogin.PASSWORD);
            clock.advance(Duration.ofSeconds(10));
        }
        manager.login.changePassword(ManagerLogin.PASSWORD);
        clock.advance(Duration.ofMinutes(5));

        assertThat(manager.login.wasEverLocked()).isFalse();
        assertThat(scan().found).containsOnlyKeys(orders);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void manyWorkersAtOnceDoNotLockTheAccount(boolean workedBefore) throws InterruptedException {
        if (workedBefore) {
            scan();
        }
        manager.login.changePassword("another");
        manager.hang();
        List<Fault> faults = new CopyOnWriteArrayList<>();
        List<Thread> workers = Stream.generate(
                        () -> new Thread(() -> faults.add(catchThrowableOfType(Fault.class, this::scan))))
                .limit(12)
                .toList();
        workers.forEach(Thread::start);
        Eventually.holds(() -> assertThat(workers).allMatch(worker -> worker.getState() == Thread.State.TIMED_WAITING));

        manager.resume();
        for (Thread worker : workers) {
            worker.join();
        }

        assertThat(faults).hasSize(12).allMatch(fault -> fault.code() == AxwayFault.AXWAY_LOGIN_REFUSED);
        assertThat(manager.login.wasEverLocked()).isFalse();
    }

    @Test
    void theStandInDoesLockAfterSixBadLogins() {
        for (int i = 0; i < 6; i++) {
            Client.of(manager.url()).get("/api/portal/v1.3/currentuser").expect(401);
        }
        assertFault(Fault.Kind.OUTAGE, AxwayFault.AXWAY_LOGIN_REFUSED, this::scan);

        clock.advance(Duration.ofMinutes(30));

        assertThat(scan().seen()).isEmpty();
    }
}
