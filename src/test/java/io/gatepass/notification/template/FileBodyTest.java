package io.gatepass.notification.template;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FileBodyTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16", "windows-1252"})
    void aFileInAnyEncodingHasTheFieldsAndEscapesThem(String encoding) throws IOException {
        Path file = Files.writeString(
                folder.resolve("body.ftlh"),
                "Olá ${CatalogItemName} ${IsAPIKey}\r\n${AuthTemplate}",
                Charset.forName(encoding));
        assertThat(Templates.body("file:" + file).html(MailValues.sampleKey().with(MailField.ITEM_NAME, "<i>")))
                .isEqualTo("Olá &lt;i&gt; true\nAPI key: <b>sample-api-key</b><br>Header: <b>X-API-Key</b>");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '§', textBlock = """
            <#assign x = 'freemarker.template.SimpleScalar'?new('a')>${x}    | not allowed
            <#assign x = "'freemarker.template.SimpleScalar'?new('a')"?eval> | not allowed
            ${Key?api.length()}                                              | api
            ${Key.class.name}                                                | Expected a hash
            ${.locale_object.class.name}                                     | line 1
            <#include 'other.ftlh'>                                          | line 1
            <#import '/mail/words.ftl' as words>                             | line 1
            ${Nope}                                                          | Nope
            <#if !IsAPIKey>${Nope}</#if>                                     | Nope
            <#if IsAPIKey>                                                   | line 1
            <#macro m><@m/></#macro><@m/>                                    | calls itself
            § §                                                              | is empty
            """)
    void aFileThatReachesOutOrIsWrongStopsStartUp(String source, String cause) throws IOException {
        Files.writeString(folder.resolve("other.ftlh"), "other");
        assertThat(body(source).problem())
                .startsWith(Templates.N + Templates.BODY + " names the file")
                .contains(cause)
                .doesNotContain("\n");
    }

    @Test
    void aMissingFileOrAnotherKindOfFileIsNamed() {
        assertThat(Templates.body("file:" + folder.resolve("none.ftlh")).problem())
                .contains("none.ftlh", "does not exist");
        assertThat(Templates.body("file:body.html").problem()).contains("does not end in .ftlh");
    }

    @Test
    void aFileThatFailsOnRealValuesGivesWayToTheBuiltInBody() throws IOException {
        Templates templates = body("${Key}<#if CatalogItemName == 'Pets'>${Nope}</#if>");
        assertThat(templates.html(MailValues.sampleKey().with(MailField.ITEM_NAME, "Pets")))
                .contains("Your access to Pets is ready", "sample-api-key");
    }

    private Templates body(String source) throws IOException {
        return Templates.body("file:" + Files.writeString(folder.resolve("body.ftlh"), source));
    }
}
