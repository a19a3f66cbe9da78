package io.gatepass.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;

/** A check against a specification is worth something only if it can fail. */
class VendorSpecTest {
    @Test
    void objectsToWhatTheSpecificationDoesNotHave() {
        var spec = VendorSpec.of("contracts/axway-api-manager/api-manager-V_1_3-swagger.json");
        Map<String, String> headers = Map.of("Authorization", "Basic YTpi", "Content-Type", "application/json");
        assertThat(spec.objections("GET", "/api/portal/v1.3/proxies", headers, ""))
                .isEmpty();
        assertThat(spec.objections("GET", "/api/portal/v1.3/nothing", headers, ""))
                .isNotEmpty();
        assertThat(spec.objections("POST", "/api/portal/v1.3/applications", headers, "{\"name\":[]}"))
                .isNotEmpty();
    }
}
