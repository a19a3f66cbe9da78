package io.gatepass.catalog.central;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.gatepass.catalog.central.FakeTrouble.When;
import io.gatepass.outside.Fault;
import io.gatepass.testing.TestClock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class CentralCallsTest {
    private final TestClock clock = new TestClock();

    @AutoClose
    private final FakeCentral fake = new FakeCentral(clock);

    private final Central central = Connections.to(fake, clock);

    @Test
    void aTokenIsKeptForFourFifthsOfItsLifeAndThenRenewed() {
        central.requireEnvironment();
        clock.advance(Duration.ofMinutes(23));
        central.requireEnvironment();
        assertThat(fake.calls()).extracting(FakeCall::isSignIn).containsExactly(true, false, false);
        clock.advance(Duration.ofMinutes(1));
        central.requireEnvironment();
        assertThat(fake.calls()).extracting(FakeCall::isSignIn).containsExactly(true, false, false, true, false);
        assertThat(FakeCall.form(fake.calls().get(0).body()))
                .containsOnlyKeys("grant_type", "client_assertion_type", "client_assertion");
    }

    @Test
    void aWriteThatMeetsA401IsRepeatedWithANewToken() {
        central.requireEnvironment();
        fake.login.revokeTokens();
        fake.trouble.forget();
        central.send("create", central.inEnvironment("POST", "/apiservices").json(Map.of("spec", Map.of())));
        assertThat(fake.calls()).extracting(FakeCall::isSignIn).containsExactly(false, true, false);
        assertThat(fake.resources.list("apiservices")).hasSize(1);
    }

    @Test
    void aSecond401IsReportedAndNotRetried() {
        fake.trouble.failAll(call -> !call.isSignIn(), When.BEFORE, 401);
        assertThat(catchThrowableOfType(Fault.class, central::requireEnvironment)
                        .code())
                .isEqualTo(CentralFault.CENTRAL_LOGIN_REFUSED);
        assertThat(fake.calls()).extracting(FakeCall::isSignIn).containsExactly(true, false, true, false);
    }

    @Test
    void callersWhoseTokenWasRevokedShareOneSignIn() {
        central.requireEnvironment();
        fake.login.revokeTokens();
        IntStream.range(0, 6)
                .mapToObj(
                        i -> CompletableFuture.runAsync(central::requireEnvironment, work -> new Thread(work).start()))
                .toList()
                .forEach(CompletableFuture::join);
        assertThat(fake.login.tokens()).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource({
        "400, CENTRAL_REFUSED, false",
        "403, CENTRAL_FORBIDDEN, true",
        "408, CENTRAL_UNREACHABLE, true",
        "409, CENTRAL_CONFLICT, true",
        "428, CENTRAL_CONFLICT, true",
        "429, CENTRAL_THROTTLED, true",
        "502, CENTRAL_UNREACHABLE, true"
    })
    void anErrorSaysWhetherTryingAgainHelps(int status, CentralFault code, boolean helps) {
        fake.trouble.failAll(call -> !call.isSignIn(), When.BEFORE, status);
        Fault fault = catchThrowableOfType(Fault.class, central::requireEnvironment);
        assertThat(fault).hasMessageContaining("Central could not answer.");
        assertThat(fault.code()).isEqualTo(code);
        assertThat(fault.isTransient()).isEqualTo(helps);
    }

    @ParameterizedTest
    @CsvSource({"0, 100", "100, 100", "205, 100", "21, 10", "20, 10"})
    void everyPageIsRead(int count, String pageSize) {
        IntStream.range(0, count).forEach(i -> fake.resources.secret("s" + i, Map.of()));
        assertThat(secrets(Connections.to(fake, clock, "CENTRAL_PAGESIZE", pageSize)))
                .hasSize(count)
                .doesNotHaveDuplicates();
    }

    @ParameterizedTest
    @ValueSource(ints = {404, 503})
    void aPageThatFailsIsNotTakenForTheEndOfTheList(int status) {
        IntStream.range(0, 150).forEach(i -> fake.resources.secret("s" + i, Map.of()));
        fake.trouble.failAll(call -> "2".equals(call.query().get("page")), When.BEFORE, status);
        assertThatThrownBy(() -> secrets(central)).isInstanceOf(Fault.class);
    }

    @Test
    void theTeamIsTheNamedOneOrElseTheDefault() {
        String guid = fake.platform.addTeam("R&D, \"North\"");
        assertThat(central.team()).map(Central.Team::id).contains(FakePlatform.DEFAULT_TEAM_ID);
        assertThat(Connections.to(fake, clock, "CENTRAL_TEAM", "R&D, \"North\"").team())
                .map(Central.Team::id)
                .contains(guid);
    }

    private static List<JsonNode> secrets(Central client) {
        return client.pages("list", () -> client.inEnvironment("GET", "/secrets"));
    }
}
