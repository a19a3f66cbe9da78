package io.gatepass.identity.oidc;

import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.PlainObject;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.jwk.RSAKey;
import io.gatepass.catalog.builtin.console.Visitor;
import io.gatepass.testing.Client;
import io.gatepass.testing.Logs;
import io.gatepass.testing.Reply;
import io.gatepass.testing.RunningGatepass;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class SingleSignOnTest {
    private static final String OWNER = "kim@example.com";
    private static final Map<String, Object> VERIFIED = Map.of("email", OWNER, "email_verified", true);

    private final RunningGatepass gatepass = new RunningGatepass();
    private final FakeProvider provider = new FakeProvider(gatepass.clock);
    private String owned;

    @BeforeAll
    void start() {
        gatepass.with(Map.of(
                        "GATEPASS_OIDC_ISSUER",
                        provider.issuer() + "/",
                        "GATEPASS_OIDC_CLIENTID",
                        FakeProvider.CLIENT,
                        "GATEPASS_OIDC_CLIENTSECRET",
                        FakeProvider.SECRET,
                        "GATEPASS_OIDC_ADMINCLAIM",
                        "realm.groups=api-admins"))
                .start();
        owned = "/subscriptions/" + gatepass.activate(gatepass.apiId("orders"), OWNER);
    }

    @AfterAll
    void stop() {
        gatepass.close();
        provider.close();
    }

    @Test
    void aUserComesBackToThePageThatTheyWanted() {
        var visitor = new Visitor(gatepass);
        String link = visitor.follow(visitor.get(owned)).select("a.primary").attr("href");

        Reply back = visitor.get(provider.authorize(visitor.get(link).header("Location"), VERIFIED, Map.of()));

        assertThat(visitor.follow(back).text()).contains(OWNER, "Reveal the credential");
        visitor.get("/admin/tokens").expect(403);
    }

    @Test
    void theAdminRoleComesFromTheClaimAndFromNothingLikeIt() {
        signIn(Map.of("realm", Map.of("groups", List.of("staff", "api-admins"))), Map.of())
                .get("/admin/tokens")
                .expect(200);
        api(Map.of("realm.groups", "api-admins")).get("/tokens").expect(200);

        Stream.<Map<String, Object>>of(
                        Map.of("groups", "api-admins"),
                        Map.of("realm.groups", "api-admins-old"),
                        Map.of("realm.groups", Map.of("x", "api-admins")))
                .forEach(claims -> api(claims).get("/tokens").expect(403));
    }

    @Test
    void whatTheIdTokenLeavesOutIsAskedForButCountsOnlyForTheSameUserAndAddress() {
        signIn(Map.of(), Map.of("sub", "user-1", "email", OWNER, "email_verified", "true"))
                .get(owned)
                .expect(200);

        signIn(Map.of(), Map.of("sub", "user-2", "email", OWNER, "email_verified", true))
                .get(owned)
                .expect(404);
        signIn(Map.of("email", OWNER), Map.of("sub", "user-1", "email_verified", true))
                .get(owned)
                .expect(404);
    }

    @Test
    void nobodyIsSignedInWithHalfOfTheirClaims() {
        var visitor = new Visitor(gatepass);
        provider.userInfoDown = true;
        Reply back =
                visitor.get(provider.authorize(visitor.get("/sign-in/oidc").header("Location"), VERIFIED, Map.of()));
        provider.userInfoDown = false;

        back.expect(503);
        visitor.get("/apis").expect(303);
    }

    static Stream<Map<String, Object>> unverified() {
        return Stream.of(
                Map.of("email", OWNER),
                Map.of("email", OWNER, "email_verified", false, "xms_edov", true),
                Map.of("email", OWNER, "email_verified", "false"),
                Map.of("sub", OWNER, "preferred_username", OWNER, "email_verified", true),
                Map.of("email", "\u212Aim@example.com", "email_verified", true));
    }

    @ParameterizedTest
    @MethodSource("unverified")
    void anAddressThatIsNotVerifiedOpensNobodysSubscriptions(Map<String, Object> claims) {
        Visitor visitor = signIn(claims, Map.of());
        Client program = api(claims);

        visitor.get(owned).expect(404);
        assertThat(visitor.page("/subscriptions").html()).doesNotContain(owned);
        assertThat(program.get("/subscriptions").items()).isEmpty();
        program.post(owned + "/reveal").expect(404);
        program.post("/subscriptions", Map.of("apiId", "local-orders", "email", OWNER))
                .expect(403);
        program.get("/apis").expect(200);
    }

    @Test
    void anAnswerCountsOnlyForTheBrowserAndTheAttemptThatAskedForIt() {
        var attacker = new Visitor(gatepass);
        var victim = new Visitor(gatepass);
        String stolen = provider.authorize(attacker.get("/sign-in/oidc").header("Location"), VERIFIED, Map.of());
        victim.get(stolen).expect(400);
        victim.get("/sign-in/oidc");
        victim.get(stolen).expect(400);

        String own = provider.authorize(victim.get("/sign-in/oidc").header("Location"), VERIFIED, Map.of());
        assertThat(victim.get(stolen.replaceFirst("&state=.*", own.replaceFirst(".*&", "&")))
                        .expect(401)
                        .body())
                .contains("invalid_grant");
        for (Map<String, Object> wrong :
                List.<Map<String, Object>>of(Map.of("nonce", "old"), Map.of("aud", "other"), Map.of("azp", "other"))) {
            victim.get(provider.authorize(victim.get("/sign-in/oidc").header("Location"), wrong, Map.of()))
                    .expect(401);
        }

        victim.get("/apis").expect(303);
        assertThat(Logs.with("s3cret")).isEmpty();
    }

    @Test
    void theApiTakesOnlyTheProvidersOwnLiveTokensForThisAudience() throws JOSEException {
        api(VERIFIED).get(owned).expect(200);
        api(Map.of("aud", List.of("other", FakeProvider.CLIENT))).get("/apis").expect(200);
        long now = gatepass.clock.instant().getEpochSecond();
        var confused = new JWSObject(
                new JWSHeader.Builder(JWSAlgorithm.HS256)
                        .keyID(provider.key.getKeyID())
                        .build(),
                provider.claims(VERIFIED));
        confused.sign(new MACSigner(provider.key.toPublicKey().getEncoded()));

        Stream<String> badClaims = Stream.<Map<String, Object>>of(
                        Map.of("aud", "other"),
                        Map.of("aud", ""),
                        Map.of("iss", "https://example.com"),
                        Map.of("exp", now - 120),
                        Map.of("exp", ""),
                        Map.of("nbf", now + 600),
                        Map.of("sub", ""))
                .map(provider::jwt);
        Stream<String> badSignatures = Stream.of(
                provider.jwt(FakeProvider.newKey(provider.key.getKeyID()), VERIFIED),
                new PlainObject(provider.claims(VERIFIED)).serialize(),
                confused.serialize(),
                "a.b.c",
                "bnVsbA.bnVsbA.AA");

        assertThat(Stream.concat(badClaims, badSignatures)
                        .map(token -> gatepass.api(token).get("/apis").status()))
                .hasSize(12)
                .containsOnly(401);
    }

    @Test
    void aNewKeyIsLearntAndAWithdrawnOneForgottenWithoutACallForEachToken() {
        Client old = api(VERIFIED);
        old.get("/apis").expect(200);
        RSAKey unknown = FakeProvider.newKey("unknown");
        provider.key = FakeProvider.newKey("second");
        gatepass.clock.advance(Duration.ofSeconds(10));

        api(VERIFIED).get("/apis").expect(200);
        int reads = provider.keyReads.get();
        IntStream.range(0, 20)
                .forEach(n -> gatepass.api(provider.jwt(unknown, VERIFIED))
                        .get("/apis")
                        .expect(401));

        old.get("/apis").expect(401);
        assertThat(provider.keyReads.get() - reads).isLessThan(3);
    }

    @Test
    void anOutageIsRiddenOutForAnHourAndThenExplained() {
        Client program = api(VERIFIED);
        program.get("/apis").expect(200);
        provider.down = true;
        try {
            gatepass.clock.advance(Duration.ofMinutes(30));
            program.get("/apis").expect(200);
            gatepass.clock.advance(Duration.ofMinutes(31));

            assertThat(program.get("/apis").expect(503).text("code")).isEqualTo("OIDC_UNREACHABLE");
            assertThat(new Visitor(gatepass).get("/sign-in/oidc").expect(503).body())
                    .contains("GATEPASS_OIDC_ISSUER", "Access token");
            gatepass.admin().get("/apis").expect(200);
        } finally {
            provider.down = false;
            gatepass.clock.advance(Duration.ofSeconds(10));
        }
        program.get("/apis").expect(200);
    }

    private Client api(Map<String, Object> claims) {
        return gatepass.api(provider.jwt(claims));
    }

    private Visitor signIn(Map<String, Object> idToken, Map<String, Object> userInfo) {
        var visitor = new Visitor(gatepass);
        visitor.get(provider.authorize(visitor.get("/sign-in/oidc").expect(302).header("Location"), idToken, userInfo))
                .expect(303);
        return visitor;
    }
}
