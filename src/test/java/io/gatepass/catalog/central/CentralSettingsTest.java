package io.gatepass.catalog.central;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.settings.LoadedSettings;
import io.gatepass.settings.Variables;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Only reads settings, so the hosts named here are never called. */
class CentralSettingsTest {
    private static final Map<String, String> REQUIRED =
            Map.of("CENTRAL_ORGANIZATIONID", "42", "CENTRAL_ENVIRONMENT", "prod", "CENTRAL_AUTH_CLIENTID", "DOSA_1");

    @ParameterizedTest
    @CsvSource({
        "'', apicentral.axway.com, platform.axway.com, login.axway.com",
        "US, apicentral.axway.com, platform.axway.com, login.axway.com",
        "eu, central.eu-fr.axway.com, platform.axway.com, login.axway.com",
        "AP, central.ap-sg.axway.com, platform.axway.com, login.axway.com",
        "EU2, engage.eu-fr.axway.com, platform.eu-fr.axway.com, login.eu-fr.axway.com"
    })
    void theRegionChoosesTheAddresses(String region, String central, String platform, String login) {
        CentralSettings settings = central(Map.of("CENTRAL_REGION", region));
        assertThat(settings.url()).hasToString("https://" + central);
        assertThat(settings.platformUrl()).hasToString("https://" + platform);
        assertThat(settings.account().realm()).hasToString("https://" + login + "/auth/realms/Broker");
    }

    @Test
    void anAddressWinsOverTheRegion() {
        CentralSettings settings =
                central(Map.of("CENTRAL_REGION", "EU2", "CENTRAL_URL", "https://central.example.com/"));
        assertThat(settings.url()).hasToString("https://central.example.com");
        assertThat(settings.platformUrl()).hasHost("platform.eu-fr.axway.com");
    }

    @Test
    void theProtocolChoosesTheApiVersion() {
        assertThat(central(Map.of()).apiVersion()).isEqualTo("v1");
        assertThat(central(Map.of("CENTRAL_PROTOCOL", "unifiedcatalog")).apiVersion())
                .isEqualTo("v1alpha1");
    }

    @ParameterizedTest
    @CsvSource({"CENTRAL_ORGANIZATIONID, ''", "AGENTFEATURES_CONNECTTOCENTRAL, false"})
    void whenCentralIsOffItsVariablesSayWhy(String name, String value) {
        LoadedSettings loaded = load(Map.of(name, value));
        assertThat(loaded.find(CentralSettings.class)).isEmpty();
        assertThat(loaded.findings().problems()).isEmpty();
        assertThat(loaded.findings().warnings())
                .anySatisfy(warning -> assertThat(warning).contains("CENTRAL_ENVIRONMENT is ignored", name));
    }

    @Test
    void aFileFromTheDaysOfUnifiedCatalogIsToldAboutTheProtocol() {
        assertThat(load(Map.of("CENTRAL_MODE", "publishToEnvironmentAndCatalog"))
                        .findings()
                        .warnings())
                .singleElement()
                .asString()
                .contains("CENTRAL_PROTOCOL");
    }

    @ParameterizedTest
    @CsvSource({
        "CENTRAL_ENVIRONMENT, ''",
        "CENTRAL_AUTH_CLIENTID, ''",
        "CENTRAL_REGION, Mars",
        "CENTRAL_PROTOCOL, grpc",
        "CENTRAL_URL, http://central.example.com",
        "CENTRAL_AUTH_URL, https://login.example.com/auth?realm=x",
        "CENTRAL_PAGESIZE, 101",
        "CENTRAL_POLLINTERVAL, 0s",
        "CENTRAL_APISERVICEREVISIONPATTERN, {{.Unknown}}"
    })
    void aWrongValueIsOneProblemThatNamesIt(String name, String value) {
        assertThat(load(Map.of(name, value)).findings().problems())
                .singleElement()
                .asString()
                .startsWith(name + " ");
    }

    private static CentralSettings central(Map<String, String> more) {
        return load(more).find(CentralSettings.class).orElseThrow();
    }

    private static LoadedSettings load(Map<String, String> more) {
        var variables = new HashMap<>(REQUIRED);
        variables.putAll(more);
        return LoadedSettings.from(Variables.of(variables));
    }
}
