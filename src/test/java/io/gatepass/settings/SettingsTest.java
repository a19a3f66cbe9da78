package io.gatepass.settings;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.common.Secret;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsTest {
    private final Findings findings = new Findings();

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE"})
    void aSecretsFileMayStartWithAByteOrderMark(String charset) throws IOException {
        Path file = Files.writeString(folder.resolve("secret"), "\uFEFFpässword\r\n", Charset.forName(charset));

        assertThat(with("A_FILE", file.toString()).secret("A")).isEqualTo(new Secret("pässword"));
    }

    @Test
    void aSecretsFileThatIsMissingOrEmptyIsNamed() throws IOException {
        with("A_FILE", folder.resolve("missing").toString()).secret("A");
        with("B_FILE", Files.writeString(folder.resolve("empty"), "\n").toString())
                .secret("B");

        assertThat(findings.problems())
                .satisfiesExactly(
                        missing -> assertThat(missing).startsWith("A_FILE").contains("does not exist"),
                        empty -> assertThat(empty).startsWith("B_FILE").contains("is empty"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"https://me:hidden@host.example", "https://me:p@hidden@host.example", "me:hidden@host.example"})
    void aPasswordInAWrongAddressIsShownNowhere(String address) {
        assertThat(with("A", address).url("A")).isNull();

        assertThat(findings.problems()).singleElement().asString().doesNotContain("hidden");
        assertThat(findings.values()).containsEntry("A", Secret.MASK);
    }

    private Settings with(String name, String value) {
        return new Settings(Variables.of(Map.of(name, value)), findings);
    }
}
