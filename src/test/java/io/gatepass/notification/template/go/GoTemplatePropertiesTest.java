package io.gatepass.notification.template.go;

import static io.gatepass.notification.template.go.GoTemplateTest.render;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.common.SyntaxError;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Element;

class GoTemplatePropertiesTest {
    /** A template with the output that it must give. */
    record Example(String source, String output) {}

    @Property(seed = "4", tries = 300)
    void nestedBlocksGiveTheBranchesThatTheirConditionsChoose(@ForAll("examples") Example example) {
        assertThat(render(example.source, "N")).isEqualTo(example.output);
    }

    @Property(seed = "4", tries = 2000)
    void aTextIsRefusedAtAPlaceWithinItOrElseRenders(@ForAll("soup") String source) {
        GoTemplate template;
        try {
            template = GoTemplate.parse(source, GoTemplateTest.FIELDS, Map.of());
        } catch (SyntaxError e) {
            int position =
                    Integer.parseInt(e.describe(source).replaceFirst("has a mistake at position (\\d+) .*", "$1"));
            assertThat(position).isBetween(1, source.length() + 1);
            return;
        }
        for (boolean yes : List.of(true, false)) {
            assertThat(template.render(Map.of("Name", yes ? "<x>" : "", "Empty", "", "Yes", yes)))
                    .doesNotContain("<x>");
        }
    }

    @Property(seed = "4", tries = 300)
    void textWithoutAnActionStaysAsItIs(@ForAll("values") String text) {
        String plain = text.replace("{{", "{ ");
        assertThat(render(plain, "N")).isEqualTo(plain);
    }

    @Property(seed = "4", tries = 300)
    void aBrowserReadsAnyValueBackAndFindsNoMarkupInIt(@ForAll("values") String value, @ForAll boolean viaHtml) {
        String source =
                "<a href= @ title=@ lang='@' dir=\"@\">@</a>".replace("@", viaHtml ? "{{.Name | html}}" : "{{.Name}}");
        Element body = Jsoup.parse(render(source, value)).body();
        assertThat(body.getAllElements()).extracting(Element::tagName).containsExactly("body", "a");
        Element link = body.child(0);
        assertThat(link.attributes().asList())
                .extracting(attribute -> attribute.getKey())
                .containsExactly("href", "title", "lang", "dir");
        assertThat(List.of(link.attr("title"), link.attr("lang"), link.attr("dir"), link.wholeText()))
                .containsOnly(value);
        assertThat(link.attr("href")).doesNotStartWith("javascript:");
    }

    @Provide
    Arbitrary<String> values() {
        return Arbitraries.of(
                        "<",
                        ">",
                        "\"",
                        "'",
                        "`",
                        " ",
                        "\n",
                        "\t",
                        "&",
                        "&amp;",
                        "=",
                        "/",
                        "a",
                        "é",
                        "😀",
                        "<b>",
                        "javascript:",
                        "{{",
                        "}}",
                        "${x}",
                        "<#if y>",
                        "-->")
                .list()
                .ofMaxSize(8)
                .map(parts -> String.join("", parts));
    }

    @Provide
    Arbitrary<String> soup() {
        Arbitrary<String> words = Arbitraries.of(
                        "if else end with and or not eq ne len printf html urlquery .Name .Name .Yes . $ $a := = | ( ) \"%5.1s%d\" \" ` 1 - /* */ }} {{"
                                .split(" ", -1))
                .list()
                .ofMinSize(1)
                .ofMaxSize(4)
                .map(parts -> "{{" + String.join(" ", parts) + "}}");
        return words.list().ofMinSize(1).ofMaxSize(2).map(actions -> "{{$a := .Name}}" + String.join("", actions));
    }

    @Provide
    Arbitrary<Example> examples() {
        Arbitrary<Example> leaves = Arbitraries.of(
                new Example("a", "a"),
                new Example("{{$.Name}}", "N"),
                new Example("${name}", "N"),
                new Example("b \n{{- /* c */ -}}\t d", "bd"),
                new Example("{{$v := len $.Name}}{{$v}}", "1"));
        Arbitrary<Map.Entry<String, Boolean>> conditions = Arbitraries.of(
                Map.entry("$.Yes", true),
                Map.entry("$.Empty", false),
                Map.entry("and $.Name (not $.Yes)", false),
                Map.entry("$.Name | eq `N`", true));
        return Arbitraries.recursive(
                () -> leaves,
                inner -> Combinators.combine(Arbitraries.of("if", "with"), conditions, inner, inner, leaves)
                        .as((keyword, condition, then, otherwise, after) -> new Example(
                                "{{" + keyword + " " + condition.getKey() + "}}" + then.source + "{{else}}"
                                        + otherwise.source + "{{end}}" + after.source,
                                (condition.getValue() ? then : otherwise).output + after.output)),
                0,
                4);
    }
}
