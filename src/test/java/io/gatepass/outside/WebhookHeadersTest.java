package io.gatepass.outside;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.settings.Findings;
import io.gatepass.settings.Settings;
import io.gatepass.settings.Variables;
import java.util.Map;
import java.util.stream.Collectors;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class WebhookHeadersTest {
    @Property(seed = "4", tries = 300)
    void whatIsWrittenInTheVendorsFormIsReadBack(
            @ForAll("headers") Map<String, String> headers, @ForAll boolean spaced, @ForAll boolean firstWord) {
        String comma = spaced ? ", " : ",";
        String text = (firstWord ? "Header=" : "")
                + headers.entrySet().stream()
                        .map(header -> header.getKey() + comma + "Value=" + header.getValue())
                        .collect(Collectors.joining(comma + "Header="));
        assertThat(WebhookEndpoint.headers(text)).isEqualTo(headers);
    }

    @Property(seed = "4", tries = 1000)
    void anyTextIsRefusedWithoutBeingQuotedOrGivesHeadersThatHttpAllows(@ForAll("scraps") String text) {
        var findings = new Findings();
        var variables = Variables.of(Map.of("X_URL", "http://127.0.0.1/", "X_HEADERS", text));
        WebhookEndpoint endpoint = WebhookEndpoint.from(new Settings(variables, findings), "X_");
        assertThat(findings.problems()).noneMatch(problem -> problem.contains("s3cret"));
        assertThat(endpoint.headers().isEmpty())
                .isEqualTo(text.isBlank() || !findings.problems().isEmpty());
        endpoint.headers().forEach(java.net.http.HttpRequest.newBuilder()::header);
    }

    @Provide
    Arbitrary<Map<String, String>> headers() {
        return Arbitraries.maps(
                        Arbitraries.strings()
                                .alpha()
                                .numeric()
                                .withChars("-_")
                                .ofMaxLength(10)
                                .map(name -> "X" + name),
                        Arbitraries.strings()
                                .withCharRange(' ', '~')
                                .withChars(", =")
                                .ofMaxLength(30)
                                .map(String::strip))
                .ofMinSize(1)
                .ofMaxSize(5);
    }

    @Provide
    Arbitrary<String> scraps() {
        return Arbitraries.of(
                        "Header=",
                        ",Header=",
                        ",Value=",
                        "A,Value=",
                        ",",
                        " ",
                        "A",
                        "Host",
                        "s3cret",
                        "\r\n",
                        "ü",
                        ":",
                        "\0")
                .list()
                .ofMaxSize(7)
                .map(parts -> String.join("", parts));
    }
}
