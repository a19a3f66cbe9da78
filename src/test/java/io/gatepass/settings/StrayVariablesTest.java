package io.gatepass.settings;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StrayVariablesTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            GATEPASS_WORKER                    | Did you mean GATEPASS_WORKERS?
            CENTRAL_SUBSCRIPTIONS_APPROVALMODE | Did you mean CENTRAL_SUBSCRIPTIONS_APPROVAL_MODE?
            log_level                          | Did you mean LOG_LEVEL?
            AWS_FLITER                         | Did you mean AWS_FILTER?
            AWS_QUEUENAME                      | needs no queue
            APIGATEWAY_HOST                    | traceability
            AZURE_FILTER                       | the azure gateway is off
            LOG_FILE_NAME                      | LOG_OUTPUT is stdout
            """)
    void aVariableWithoutEffectIsNamedOnceWithTheReason(String name, String reason) {
        assertThat(warnings(name, "hunter2"))
                .singleElement()
                .asString()
                .startsWith(name + " is ignored")
                .contains(reason)
                .doesNotContain("hunter2");
    }

    @ParameterizedTest
    @CsvSource({
        "PATH, /bin",
        "AWS_REGION, eu-west-1",
        "AWS_PROFILE, x",
        "HTTP_PROXY, x",
        "GATEPASS_SERVICE_HOST, x",
        "GATEPASS_PORT, tcp://10.0.0.1:80",
        "GATEPASS_WORKERS, 2"
    })
    void whatOthersSetOrGatepassUsesIsLeftAlone(String name, String value) {
        assertThat(warnings(name, value)).isEmpty();
    }

    private static List<String> warnings(String name, String value) {
        return LoadedSettings.from(Variables.of(Map.of(name, value, "GATEPASS_GATEWAYS", "local")))
                .findings()
                .warnings();
    }
}
