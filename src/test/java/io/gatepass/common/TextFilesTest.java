package io.gatepass.common;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TextFilesTest {
    private static final String TEXT = "title: Café € “menu”\nnext: line\n";

    @ParameterizedTest
    @CsvSource({
        "UTF-8,false",
        "UTF-8,true",
        "UTF-16LE,false",
        "UTF-16LE,true",
        "UTF-16BE,false",
        "UTF-16BE,true",
        "UTF-32LE,true",
        "UTF-32BE,true",
        "windows-1252,false"
    })
    void everyWayOfSavingReadsTheSame(String charset, boolean marked) throws Exception {
        for (String lineEnd : List.of("\n", "\r\n", "\r")) {
            String saved = (marked ? "\uFEFF" : "") + TEXT.replace("\n", lineEnd);
            assertThat(TextFiles.decode(saved.getBytes(charset))).isEqualTo(TEXT);
        }
    }

    @Test
    void refusesWhatIsNoTextOrIsCutOff() {
        byte[] utf16 = TEXT.getBytes(StandardCharsets.UTF_16);

        assertThatThrownBy(() -> TextFiles.decode(new byte[] {'P', 'K', 3, 4, 0, 0, 0, 0}))
                .hasMessageContaining("not a text file");
        assertThatThrownBy(() -> TextFiles.decode(Arrays.copyOf(utf16, utf16.length - 1)))
                .hasMessageContaining("UTF-16BE");
    }

    @Test
    void readsUpToTheLimitAndSaysWhyNot(@TempDir Path folder) throws Exception {
        Path file = Files.writeString(folder.resolve("a"), "12345");

        assertThat(TextFiles.read(file, 5)).isEqualTo("12345");
        assertThatThrownBy(() -> TextFiles.read(file, 4)).hasMessageContaining("larger than 4 bytes");
        assertThatThrownBy(() -> TextFiles.read(folder.resolve("b"), 5)).hasMessageContaining("does not exist");
        assertThatThrownBy(() -> TextFiles.read(folder, 100_000)).isInstanceOf(TextFiles.Unreadable.class);
    }

    @Property(seed = "1", tries = 300)
    void anyTextSurvivesEveryUnicodeEncoding(@ForAll("values") String value) throws Exception {
        String text = "SOME_NAME=" + value;
        for (String charset : List.of("UTF-8", "UTF-16", "UTF-16LE", "UTF-16BE")) {
            assertThat(TextFiles.decode(text.getBytes(charset))).isEqualTo(text);
        }
    }

    @Provide
    Arbitrary<String> values() {
        return Arbitraries.strings().withCharRange(' ', '\uD7FF').ofMaxLength(20);
    }
}
