package io.gatepass.catalog.builtin.console;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.testing.Logs;
import io.gatepass.testing.Postgres;
import io.gatepass.testing.Reply;
import io.gatepass.testing.RunningGatepass;
import io.gatepass.testing.TestClock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Sign-ins on two instances of one installation. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class SignInTest {
    private static final String ADMIN = RunningGatepass.ADMIN_TOKEN;
    private static final String SESSION = "gatepass_session";

    private final TestClock clock = new TestClock();
    private final RunningGatepass first = new RunningGatepass(clock);
    private final RunningGatepass second = new RunningGatepass(clock);

    @BeforeAll
    void start() {
        Map<String, String> database = Postgres.newDatabase();
        first.with(database).start();
        second.with(database)
                .with("GATEPASS_TRUSTEDPROXIES", "127.0.0.0/8")
                .with("GATEPASS_PUBLIC_URL", "https://apis.example.com")
                .start();
    }

    @AfterEach
    void forgetAttempts() {
        clock.advance(Duration.ofMinutes(5));
    }

    @AfterAll
    void stop() {
        Stream.of(first, second).parallel().forEach(RunningGatepass::close);
    }

    @Test
    void aSignInAndItsFormsSurviveASwitchOfInstanceAndEndOnBoth() {
        var visitor = new Visitor(first).signIn(ADMIN);
        String cookie = visitor.cookies().get(SESSION);

        assertThat(visitor.follow(visitor.on(second).post("/admin/scan"))
                        .select("[role=status]")
                        .text())
                .contains("being scanned");
        visitor.post("/sign-out").expect(303);

        visitor.cookies().put(SESSION, cookie);
        assertThat(visitor.on(first).get("/").expect(303).header("Location")).isEqualTo("/sign-in");
    }

    @Test
    void theCookieChangesAtSignInAndIsKeptFromScriptsAndOtherSites() {
        var visitor = new Visitor(second);
        visitor.page("/sign-in");
        String before = visitor.cookies().get(SESSION);

        Reply entered = visitor.post("/sign-in", "token", " " + ADMIN + "\n").expect(303);

        assertThat(entered.header("Set-Cookie"))
                .contains("HttpOnly", "SameSite=Lax", "Secure")
                .doesNotContain(before, ADMIN);
    }

    @Test
    void aSignInEndsWithItsTokenAndItsTime() {
        Reply token = first.admin().post("/tokens", Map.of("email", "dev@example.com", "role", "consumer"));
        var consumer = new Visitor(first).signIn(token.text("token"));
        var admin = new Visitor(first).signIn(ADMIN);

        second.admin().send("DELETE", "/tokens/" + token.text("id"), null).expect(204);
        consumer.get("/apis").expect(303);
        admin.get("/apis").expect(200);

        clock.advance(Duration.ofHours(8));
        admin.get("/apis").expect(303);
        assertThat(admin.with("HX-Request", "true").get("/apis").header("HX-Refresh"))
                .isEqualTo("true");
    }

    @Test
    void aFormCountsOnlyWithItsOwnBrowsersToken() {
        var visitor = new Visitor(first).signIn(ADMIN);
        String another = new Visitor(first).signIn(ADMIN).csrf();

        for (String token : List.of("", "guess", another)) {
            visitor.postWithToken(token, "/admin/tokens", "email", "forged@example.com", "role", "admin")
                    .expect(403);
        }
        assertThat(new Visitor(first)
                        .postWithToken(another, "/sign-in", "token", ADMIN)
                        .expect(403)
                        .header("Set-Cookie"))
                .isNull();

        assertThat(first.admin().get("/tokens").each("email")).doesNotContain("forged@example.com");
        visitor.get("/api/v1/tokens").expect(401);
    }

    @Test
    void tenWrongTokensMakeAnAddressWaitOnEveryInstanceWhateverItClaimsToBe() {
        for (int n = 0; n < 10; n++) {
            new Visitor(first).signIn(ADMIN);
            new Visitor(first)
                    .with("X-Forwarded-For", "192.0.2." + n)
                    .trySignIn("wrong-" + n)
                    .expect(401);
        }

        Reply refused = new Visitor(second).trySignIn(ADMIN).expect(429);

        assertThat(Integer.parseInt(refused.header("Retry-After"))).isBetween(1, 301);
        new Visitor(second).with("X-Forwarded-For", "192.0.2.1, 198.51.100.7").signIn(ADMIN);
        new Visitor(second)
                .with("X-Forwarded-For", "198.51.100.7, not-an-address")
                .trySignIn(ADMIN)
                .expect(429);
        new Visitor(second).with("X-Forwarded-For", "198.51.100.7:4711").signIn(ADMIN);
        new Visitor(second).with("X-Forwarded-For", "[2001:db8::1]:4711").signIn(ADMIN);
        assertThat(Logs.with("wrong-1")).isEmpty();
        clock.advance(Duration.ofMinutes(5));
        new Visitor(first).signIn(ADMIN);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "//example.com",
                "/\\example.com",
                "https://example.com",
                "/\texample.com",
                "/x\r\nSet-Cookie: a=b",
                ""
            })
    void signingInLeadsToNoOtherSite(String next) {
        var visitor = new Visitor(first);
        visitor.page("/sign-in");

        assertThat(visitor.post("/sign-in", "token", ADMIN, "next", next).header("Location"))
                .isEqualTo("/");
    }
}
