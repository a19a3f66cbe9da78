package io.gatepass.validation;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.mock.web.MockHttpServletResponse;

class ValidationRoutesTest {
    private static final int PORT = 8080;

    private final MeterRegistry meters = new SimpleMeterRegistry();
    private boolean served;

    private record Echo(String name) implements Validator {
        @Override
        public Verdict validate(Call call) {
            return Verdict.allowed(call.method() + " " + call.path(), requireNonNull(call.query("who")));
        }
    }

    private MockHttpServletResponse ask(int port, String path, String query) throws Exception {
        var request = new MockHttpServletRequest("PATCH", path);
        request.setLocalPort(port);
        request.setQueryString(query);
        var response = new MockHttpServletResponse();
        served = new ValidationRoutes(PORT, List.of(new Echo("echo")), meters).serve(request, response);
        return response;
    }

    private double counted(String verdict) {
        return meters.get("gatepass.validations")
                .tags("validator", "echo", "verdict", verdict)
                .counter()
                .count();
    }

    @Test
    void theValidatorGetsTheDecodedCallAndItsTextStaysTextInHeaders() throws Exception {
        var response = ask(PORT, "/validate/echo/my%20api/a+b/..c", "x=%zz&who=zo%C3%AB%25%0D%0A");

        assertThat(response.getStatus()).isEqualTo(200);
        assertThat(response.getHeader(Verdict.SUBSCRIPTION)).isEqualTo("PATCH [my api, a+b, ..c]");
        assertThat(response.getHeader(Verdict.CONSUMER)).isEqualTo("zo%C3%AB%25%0D%0A");
        assertThat(served).isTrue();
        assertThat(counted("allowed")).isOne();
    }

    @ParameterizedTest
    @ValueSource(strings = {".", "..", "%2e%2E", ".%2e", "..;x", ".;", "a%2Fb", "a%2fb", "a%5Cb", "a\\b", "%2", "%zz"})
    void aSegmentThatCouldBeReadTwoWaysIsRefused(String segment) throws Exception {
        assertThat(ask(PORT, "/validate/echo/api/" + segment, "who=me").getStatus())
                .isEqualTo(403);
        assertThat(counted("forbidden")).isOne();
    }

    @Test
    void aValidatorThatFailsAllowsNothing() throws Exception {
        assertThat(ask(PORT, "/validate/echo/api", null).getStatus()).isEqualTo(503);
        assertThat(counted("undecided")).isOne();
    }

    @Test
    void anUnknownValidatorIsToldWhichThereAre() throws Exception {
        var response = ask(PORT, "/validate/other/api", "who=me");

        assertThat(response.getStatus()).isEqualTo(404);
        assertThat(response.getContentAsString()).contains("[echo]");
    }

    @ParameterizedTest
    @CsvSource({"8989,/validate/echo/api", "8080,/validated", "8080,/api/v1/apis"})
    void otherPortsAndPathsAreLeftAlone(int port, String path) throws Exception {
        ask(port, path, "who=me");

        assertThat(served).isFalse();
        assertThat(counted("allowed")).isZero();
    }
}
