package io.gatepass.notification.template;

import static io.gatepass.notification.template.Templates.BODY;
import static io.gatepass.notification.template.Templates.N;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MailTemplatesTest {
    private static final MailValues KEY = MailValues.sampleKey().with(MailField.KEY, "K1");
    private static final MailValues CLIENT =
            MailValues.sampleClient().with(MailField.CLIENT_ID, "ID").with(MailField.CLIENT_SECRET, "S1");

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            Hi {{.AuthTemplate}}                       | Hi <b>K1</b>               | Hi ID/S1
            Hi {{ .AuthTemplate }}                     | Hi <b>K1</b>               | Hi ID/S1
            {{with .Email}}{{.AuthTemplate}}{{end}}    | <b>K1</b>                  | ID/S1
            ${catalogItemName} ${authtemplate}         | Orders <b>K1</b>           | Orders ID/S1
            ${authtemplate}{{.AuthTemplate}}           | <b>K1</b>                  | ID/S1
            ${catalogItemName}                         | Orders. </br><b>K1</b>     | Orders. </br>ID/S1
            ${catalogItemId} {{.Key}}                  | orders K1                  | orders . </br>ID/S1
            ${key}${clientID}${clientSecret}           | K1                         | IDS1
            ${key}${clientID}${clientSecret}${authtemplate} | K1                    | IDS1
            ${clientSecret} ${authtemplate}            | ' <b>K1</b>'               | S1 ID/S1
            {{.CatalogItemName}} ${unknown}            | Orders ${unknown}          | Orders ${unknown}
            {{if .IsAPIKEY}}${key}{{else}}none{{end}}  | K1                         | none. </br>ID/S1
            """)
    void theStylesMixAndTheCredentialIsShownOnce(String body, String forKey, String forClient) {
        Templates templates = Templates.of(Map.of(
                BODY,
                body,
                "SMTP_SUBSCRIBE_APIKEYS",
                "<b>{{.Key}}</b>",
                "SUBSCRIBE_OAUTH",
                "${clientID}/{{.ClientSecret}}"));
        assertThat(templates.html(KEY)).isEqualTo(forKey);
        assertThat(templates.html(CLIENT)).isEqualTo(forClient);
    }

    @Test
    void aShortKeyThatOccursByChanceDoesNotCountAsShown() {
        assertThat(Templates.body("${catalogItemName}").html(KEY.with(MailField.KEY, "r")))
                .contains("API key: <b>r</b>");
    }

    @Test
    void anAuthTextWithoutTheCredentialIsKeptBesideIt() {
        assertThat(Templates.of(Map.of(BODY, "${key} ${authtemplate}", "SUBSCRIBE_APIKEYS", "Keep it safe"))
                        .html(KEY))
                .isEqualTo("K1 Keep it safe");
        assertThat(Templates.of(Map.of("SUBSCRIBE_APIKEYS", "Keep it safe"))
                        .mail(KEY)
                        .text())
                .contains("Keep it safe", "API key K1");
    }

    @Test
    void theBuiltInBodyShowsACustomAuthText() {
        Mail mail = Templates.of(Map.of("SUBSCRIBE_APIKEYS", "Yours: ${key}")).mail(MailValues.sampleKey());
        assertThat(List.of(mail.html(), mail.text()))
                .allSatisfy(part ->
                        assertThat(part).contains("Yours: sample-api-key").containsOnlyOnce("sample-api-key"));
    }

    @Test
    void aValueIsNeverReadAsATemplate() {
        String name = "{{.Key}} ${key} {{.AuthTemplate}}";
        assertThat(Templates.body("{{.CatalogItemName}}").html(KEY.with(MailField.ITEM_NAME, name)))
                .isEqualTo(name);
    }

    @Test
    void theSpellingWithSmtpWinsAndTheOtherIsNamed() {
        Templates templates = Templates.of(Map.of(BODY, "a {{.Key}}", "SUBSCRIBE_BODY", "b {{.Key}}"));
        assertThat(templates.html(KEY)).isEqualTo("a K1");
        assertThat(templates.findings().warnings())
                .singleElement()
                .asString()
                .startsWith(N + "SUBSCRIBE_BODY is ignored");
    }

    @Test
    void aMistakeNamesTheVariableAsItWasSpelled() {
        assertThat(Templates.of(Map.of("REJECTED_BODY", "a\n {{.Nope}}")).problem())
                .startsWith(N + "REJECTED_BODY has a mistake at line 2, position 4");
        assertThat(Templates.of(Map.of("SUBSCRIBE_OAUTH", "${authtemplate}")).problem())
                .startsWith(N + "SUBSCRIBE_OAUTH has a mistake at position 1");
    }

    @Test
    void aBodyWithoutTheCredentialIsWarnedOf() {
        assertThat(Templates.body("Welcome").findings().warnings())
                .singleElement()
                .asString()
                .contains("shows no credential");
        assertThat(Stream.of("{{.AuthTemplate}}", "${email}", "{{.ClientSecret}}", "{{.Curl}}"))
                .allSatisfy(body ->
                        assertThat(Templates.body(body).findings().warnings()).isEmpty());
    }

    @Test
    void theTextPartKeepsWordsLinesAndLinks() {
        Mail mail = Templates.body("""
                <style>p{color:red}</style><h1>Hi &amp; welcome</h1>
                <p>See <a href= {{.CatalogItemURL}}>{{.CatalogItemName}}</a></br>
                  Key: <b>{{.Key}}</b></p><table><tr><td>a</td><td>b</td></tr><tr><td>c</td></tr></table><pre>x
                  y</pre>""").mail(KEY.with(MailField.KEY, "a<&>b"));
        assertThat(mail.text())
                .isEqualTo(
                        "Hi & welcome\n\nSee Orders (https://catalog.example.com/apis/orders)\nKey: a<&>b\n\na b\nc\n\nx\n  y\n");
    }

    @Test
    void thePageListsEveryVariableWithItsDefault() throws IOException {
        List<String> rows = Files.readAllLines(Path.of("docs/mail-templates.md")).stream()
                .filter(line -> line.startsWith("| `N_"))
                .toList();
        Map<String, String> documented = rows.stream()
                .flatMap(row -> Stream.of(row, row.replaceFirst("N_SMTP_", "N_")))
                .map(row -> row.replace("`", "").split("\\|", -1))
                .collect(Collectors.toMap(cells -> cells[1].strip().replaceFirst("N_", N), cells -> cells[2].strip()));
        assertThat(documented).isEqualTo(Templates.of(Map.of()).findings().defaults());
    }
}
