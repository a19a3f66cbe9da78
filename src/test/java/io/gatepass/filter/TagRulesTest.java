package io.gatepass.filter;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.settings.Findings;
import io.gatepass.settings.Settings;
import io.gatepass.settings.Variables;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TagRulesTest {
    private static final Map<String, String> TAGS =
            Map.of("Env", "prod", "Team", "a,b", "Public", "", "app.tier", "1", "cost-centre", "x y");

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '~', textBlock = """
            tag.Env == prod                                     ; true
            tag.Env == "Prod"                                   ; false
            tag.env == prod                                     ; false
            tag.Env != "test"                                   ; true
            tag.Missing != "test"                               ; false
            tag.Missing == ""                                   ; false
            tag.Team == a                                       ; false
            tag.app.tier == 1                                   ; true
            tag.cost-centre == 'x y'                            ; true
            tag.Public.Exists()                                 ; true
            tag.Public.EXISTS() == false                        ; false
            tag.Missing.Exists() != true                        ; true
            tag.Any() == prod                                   ; true
            tag.Any() == Env                                    ; false
            tag.Any() != nothing                                ; true
            tag.Team.Contains("b")                              ; true
            tag.Team.contains(c) == false                       ; true
            tag.Missing.Contains("")                            ; false
            tag.Env.MatchRegEx("ro")                            ; true
            tag.app.tier.MatchRegEx("^\\d$")                    ; true
            attr.Env == prod                                    ; false
            tag.Env == prod || tag.Env == a && tag.Env == b     ; true
            (tag.Env == prod || tag.Env == a) && tag.Env == b   ; false
            !tag.Missing.Exists()                               ; true
            """)
    void meansWhatTheVendorsAgentMeans(String filter, boolean included) {
        var findings = new Findings();
        assertThat(rules(Map.of("X_FILTER", filter), findings).includes(TAGS)).isEqualTo(included);
        assertThat(findings.problems()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '~', textBlock = """
            Env == prod                    ; 1
            tag.Env = prod                 ; 9
            tag.Env ==                     ; 11
            tag.Env == "prod               ; 12
            tag.Env.Exist()                ; 9
            tag.Any()                      ; 10
            tag.Env.Exists() == maybe      ; 21
            tag.Env.MatchRegEx("(")        ; 20
            tag.A.Exists() & tag.B.Exists(); 16
            (tag.A.Exists()                ; 16
            """)
    void aMistakeStopsStartUpAndIsPointedAt(String filter, int position) {
        var findings = new Findings();
        rules(Map.of("X_FILTER", filter), findings);
        assertThat(findings.problems())
                .singleElement()
                .asString()
                .startsWith("X_FILTER has a mistake at position " + position + " ");
    }

    @Test
    void anIgnoreTagBeatsTheFilterAndTagsShowOnlyWhenPushed() {
        TagRules rules =
                rules(Map.of("X_FILTER", "tag.Env == prod", "X_DISCOVERYIGNORETAGS", "Old, Public"), new Findings());
        assertThat(rules.includes(TAGS)).isFalse();
        assertThat(rules.includes(Map.of("Env", "prod"))).isTrue();
        assertThat(rules.shown(TAGS)).isEmpty();
        assertThat(rules(Map.of("X_PUSHTAGS", "true"), new Findings()).shown(TAGS))
                .isEqualTo(TAGS);
    }

    @Property(seed = "7", tries = 2000)
    void anyTextIsAFilterOrOneProblem(@ForAll("soup") String filter) {
        var findings = new Findings();
        TagRules rules = rules(Map.of("X_FILTER", filter), findings);
        boolean included = rules.includes(TAGS);
        if (findings.problems().isEmpty() && !filter.isBlank()) {
            assertThat(rules(Map.of("X_FILTER", "!(" + filter + ")"), findings).includes(TAGS))
                    .isEqualTo(!included);
        }
        assertThat(findings.problems())
                .allSatisfy(problem -> assertThat(problem).contains("position"));
    }

    @Provide
    Arbitrary<String> soup() {
        return Arbitraries.of(
                        "tag.Env",
                        "tag.Env==prod",
                        "tag.X.Exists()",
                        ".Contains(",
                        ".MatchRegEx(",
                        "tag.Any()",
                        "==",
                        "!=",
                        "&&",
                        "||",
                        "!",
                        "(",
                        ")",
                        "\"",
                        "\\",
                        "true",
                        " ")
                .list()
                .ofMaxSize(6)
                .map(parts -> String.join("", parts));
    }

    private static TagRules rules(Map<String, String> variables, Findings findings) {
        return TagRules.from(new Settings(Variables.of(variables), findings), "X_", false);
    }
}
