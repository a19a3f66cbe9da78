package io.gatepass.gateway.azure;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.settings.LoadedSettings;
import io.gatepass.settings.Variables;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Only reads variables: no adapter is built from these. */
class AzureSettingsTest {
    private static final Map<String, String> WORKLOAD_IDENTITY =
            Map.of("AZURE_TENANT_ID", "tenant", "AZURE_CLIENT_ID", "client", "AZURE_FEDERATED_TOKEN_FILE", "token");
    private static final Map<String, String> SERVICE = Map.of(
            "AZURE_SUBSCRIPTIONID", "account", "AZURE_RESOURCEGROUPNAME", "group", "AZURE_APIMSERVICENAME", "contoso");

    @Test
    void whatWorkloadIdentityInjectsSignsInButDoesNotSwitchTheGatewayOn() {
        assertThat(LoadedSettings.from(Variables.of(WORKLOAD_IDENTITY)).find(AzureSettings.class))
                .isEmpty();

        assertThat(load("AZURE_CLIENTID", "chosen").find(AzureSettings.class).orElseThrow())
                .extracting(AzureSettings::tenantId, AzureSettings::clientId, AzureSettings::clientSecret)
                .containsExactly("tenant", "chosen", null);
    }

    @ParameterizedTest
    @CsvSource({
        "AZURE_AUTHORITYHOST, '', https://management.azure.com",
        "AZURE_AUTHORITYHOST, https://login.microsoftonline.us, https://management.usgovcloudapi.net",
        "AZURE_AUTHORITY_HOST, https://login.chinacloudapi.cn/, https://management.chinacloudapi.cn",
        "AZURE_ARMENDPOINT, https://management.stack.example/, https://management.stack.example"
    })
    void resourceManagerAndTheTokensScopeBelongToTheCloud(String name, String value, String arm) {
        AzureSettings settings = load(name, value).find(AzureSettings.class).orElseThrow();

        assertThat(settings.armEndpoint()).hasToString(arm);
        assertThat(settings.tokenScope()).isEqualTo(arm + "/.default");
    }

    @ParameterizedTest
    @CsvSource({
        "AZURE_APIMSERVICENAME, '', AZURE_APIMSERVICENAME is not set",
        "AZURE_TENANT_ID, '', AZURE_TENANTID is not set",
        "AZURE_FEDERATED_TOKEN_FILE, '', AZURE_CLIENTSECRET is not set",
        "AZURE_ARMENDPOINT, http://arm.example.com, AZURE_ARMENDPOINT uses plain HTTP",
        "AZURE_AUTHORITYHOST, http://login.example.com, AZURE_AUTHORITYHOST uses plain HTTP",
        "AZURE_ARMENDPOINT, https://arm.example.com/?a=b, AZURE_ARMENDPOINT has a query",
        "AZURE_PROXYURL, socks://proxy, AZURE_PROXYURL is not an HTTP proxy",
        "AZURE_SSL_ROOTCACERTPATH, no-such.pem, AZURE_SSL_ROOTCACERTPATH",
        "AZURE_FILTER, tag.Public.Exists() & tag.B.Exists(), AZURE_FILTER .*\\b21\\b"
    })
    void aWrongValueIsNamed(String name, String value, String problem) {
        assertThat(load(name, value).findings().problems())
                .singleElement()
                .asString()
                .containsPattern("^" + problem);
    }

    private static LoadedSettings load(String name, String value) {
        var variables = new HashMap<>(WORKLOAD_IDENTITY);
        variables.putAll(SERVICE);
        variables.put(name, value);
        return LoadedSettings.from(Variables.of(variables));
    }
}
