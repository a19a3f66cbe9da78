package io.gatepass.notification.template;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatepass.common.Json;
import io.gatepass.common.StartupFailure;
import io.gatepass.testing.Extras;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import tools.jackson.databind.JsonNode;

class PreviewTest {
    @TempDir
    Path folder;

    @Test
    void rendersWhatGoRenderedAndRefusesWhatGoRefused() throws IOException {
        JsonNode recorded = Json.MAPPER.readTree(Files.readString(Extras.shared("mail-templates.json")));
        assertThat(recorded.get("cases").size()).isGreaterThan(20);
        for (JsonNode example : recorded.get("cases")) {
            Templates templates = Templates.body(example.get("template").asString());
            if (example.has("error")) {
                assertThat(templates.problem())
                        .startsWith(Templates.N + Templates.BODY + " has a mistake at position ");
                continue;
            }
            for (var values : recorded.get("values").properties()) {
                assertThat(templates
                                .read()
                                .preview("subscribe", file(values.getValue().toString())))
                        .as(example.toString())
                        .isEqualTo(example.get(values.getKey()).asString());
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void everyKindHasABuiltInBodyAndBothVariables(MailKind kind) {
        assertThat(Templates.of(Map.of()).read().preview(kind.word(), null))
                .startsWith("<!DOCTYPE html>")
                .contains("Orders");
        Templates custom = Templates.of(Map.of(kind + "_BODY", "For {{.Email}}", kind + "_SUBJECT", "Hello"));
        assertThat(custom.read().preview(kind.word(), null)).isEqualTo("For dev@example.com");
        assertThat(custom.read().mail(kind, MailValues.sample(kind)).subject()).isEqualTo("Hello");
    }

    @Test
    void fieldsThatTheFileLeavesOutAreEmpty() throws IOException {
        Path values = file("\uFEFF{\"Key\": \"k1\", \"Message\": null}\r\n");
        assertThat(Templates.body("{{.Key}}|{{.Email}}|{{.IsAPIKey}}").read().preview("subscribe", values))
                .isEqualTo("k1||false");
        assertThat(Templates.of(Map.of()).read().preview("subscribe", values))
                .contains(">k1<")
                .doesNotContain("Try it");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"key": "k"}        | has the key 'key', which is not a field. Use CatalogItemID
            {"Key": ["k"]}      | gives Key a list
            {"IsAPIKey": "yes"} | true or false
            []                  | holds no JSON object
            ''                  | holds no JSON object
            {"Key": }           | is not JSON at line 1
            {} {}               | is not JSON at line 1
            """)
    void aWrongFileIsNamedWithItsCause(String json, String cause) throws IOException {
        Path values = file(json);
        assertThatThrownBy(() -> Templates.of(Map.of()).read().preview("subscribe", values))
                .isInstanceOf(StartupFailure.class)
                .hasMessageContainingAll(values.toString(), cause);
    }

    @Test
    void aWrongKindOrAMissingFileNamesTheRemedy() {
        MailTemplates templates = Templates.of(Map.of()).read();
        assertThatThrownBy(() -> templates.preview("welcome", null))
                .isInstanceOf(StartupFailure.class)
                .hasMessageContainingAll("'welcome'", "subscribe, unsubscribe");
        assertThatThrownBy(() -> templates.preview("subscribe", folder.resolve("none.json")))
                .isInstanceOf(StartupFailure.class)
                .hasMessageContaining("does not exist. Check the path.");
    }

    private Path file(String json) throws IOException {
        return Files.writeString(folder.resolve("values.json"), json);
    }
}
