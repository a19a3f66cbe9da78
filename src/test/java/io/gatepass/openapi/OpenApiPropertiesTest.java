package io.gatepass.openapi;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.common.Json;
import io.gatepass.gateway.KeyPlacement;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.AlphaChars;
import net.jqwik.api.constraints.CharRange;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.NumericChars;
import net.jqwik.api.constraints.StringLength;
import org.yaml.snakeyaml.Yaml;

class OpenApiPropertiesTest {
    @Property(seed = "2", tries = 200)
    void jsonAndYamlOfOneDocumentSayTheSame(
            @ForAll @CharRange(from = '!', to = '~') @CharRange(from = '¡', to = 'ӿ') @StringLength(min = 1, max = 30)
                    String title,
            @ForAll @AlphaChars @NumericChars @StringLength(min = 1, max = 20) String name,
            @ForAll KeyPlacement.Location location) {
        var scheme =
                Map.of("type", "apiKey", "name", name, "in", location.name().toLowerCase(Locale.ROOT));
        var document = Map.of(
                "openapi", "3.1.0",
                "info", Map.of("title", title),
                "security", List.of(Map.of(title, List.of())),
                "components", Map.of("securitySchemes", Map.of(title, scheme)));

        for (String text : List.of(Json.write(document), new Yaml().dump(document))) {
            OpenApi api = OpenApi.read(text);
            assertThat(api.title()).isEqualTo(title);
            assertThat(api.security().keyPlacements()).containsExactly(new KeyPlacement(name, location));
        }
    }

    @Property(seed = "3", tries = 1500)
    void aDamagedDocumentIsReadOrRefusedWithALineOfItsOwn(
            @ForAll boolean json,
            @ForAll @IntRange(max = 800) int position,
            @ForAll @IntRange(max = 40) int removed,
            @ForAll
                    @Chars({
                        '{', '}', '[', ']', ':', ',', '"', '\'', '\\', '&', '*', '!', '%', '|', '>', '-', '?', '#',
                        '\n', '\t', ' ', 'U', '0'
                    })
                    @StringLength(max = 6)
                    String inserted)
            throws IOException {
        var text = new StringBuilder(Files.readString(Path.of("config/apis", json ? "weather.json" : "orders.yaml")));
        int start = position % text.length();
        String damaged = text.replace(start, start + removed, inserted).toString();

        try {
            assertThat(OpenApi.read(damaged).definition().text()).isEqualTo(damaged);
        } catch (InvalidDefinition e) {
            assertThat(e.line()).isBetween(1, damaged.split("\n", -1).length);
            assertThat(e.getMessage()).doesNotContain("\n");
        }
    }
}
