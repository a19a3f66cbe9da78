package io.gatepass.catalog.central;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.common.Secret;
import io.gatepass.settings.Findings;
import io.gatepass.settings.LoadedSettings;
import io.gatepass.settings.Variables;
import io.gatepass.testing.Logs;
import io.gatepass.testing.RunningGatepass;
import java.time.Clock;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CentralSecretsTest {
    private static final String TOKEN = "GATEPASS_ADMIN_TOKEN";
    private static final String VALUE = "an-admin-token-kept-in-central";

    @AutoClose
    private final FakeCentral fake = new FakeCentral(Clock.systemUTC());

    @BeforeEach
    void keepASecret() {
        fake.resources.secret("gatepass", Map.of("admin.token", VALUE, "workers", "3"));
    }

    @Test
    void gatepassRunsWithTheValueThatAVariableRefersTo() {
        try (var gatepass = new RunningGatepass()
                .with(fake.settings())
                .with(TOKEN, "@Secret.gatepass.admin.token")
                .start()) {
            gatepass.api(VALUE).get("/apis").expect(200);
            gatepass.api("@Secret.gatepass.admin.token").get("/apis").expect(401);
            assertThat(Logs.with(VALUE)).isEmpty();
        }
    }

    @Test
    void aSecretIsReadOnceAndItsValuesAreMasked() {
        Findings findings =
                resolve(TOKEN, "@Secret.gatepass.admin.token", "GATEPASS_WORKERS", "@Secret.gatepass.workers");
        assertThat(findings.problems()).isEmpty();
        assertThat(findings.warnings()).isEmpty();
        assertThat(findings.values()).containsEntry("GATEPASS_WORKERS", Secret.MASK);
        assertThat(fake.calls())
                .filteredOn(call -> call.path().contains("/secrets"))
                .hasSize(1);
    }

    @ParameterizedTest
    @CsvSource({
        "GATEPASS_ADMIN_TOKEN, @Secret.other.token, no such secret",
        "GATEPASS_ADMIN_TOKEN, @Secret.gatepass.other, no value under that key",
        "GATEPASS_ADMIN_TOKEN, @Secret.gatepass, @Secret.name.key",
        "GATEPASS_WORKERS, @Secret.gatepass.admin.token, does not suit it",
        "CENTRAL_AUTH_CLIENTID, @Secret.gatepass.workers, cannot refer to one"
    })
    void aReferenceThatDoesNotWorkStopsTheStartAndSaysWhy(String name, String reference, String why) {
        assertThat(resolve(name, reference).problems())
                .singleElement()
                .asString()
                .startsWith(name)
                .contains(why)
                .doesNotContain(VALUE);
    }

    @Test
    void anOutageIsNamedAndCostsOneAttempt() {
        fake.trouble.down();
        assertThat(resolve(TOKEN, "@Secret.one.key", "GATEPASS_WORKERS", "@Secret.two.key")
                        .problems())
                .hasSize(2)
                .allMatch(problem -> problem.contains("CENTRAL_UNREACHABLE"));
        assertThat(fake.calls()).hasSize(1);
    }

    @Test
    void withoutCentralAReferenceIsNeverTakenAsTheValue() {
        assertThat(resolve(TOKEN, "@Secret.gatepass.admin.token", "CENTRAL_ORGANIZATIONID", "")
                        .problems())
                .singleElement()
                .asString()
                .contains("which is off");
    }

    private Findings resolve(String... settings) {
        return LoadedSettings.resolved(Variables.of(Connections.variables(fake, settings)))
                .findings();
    }
}
