package io.gatepass.docs;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.settings.Findings;
import io.gatepass.settings.LoadedSettings;
import io.gatepass.settings.Variables;
import io.gatepass.testing.RunningGatepass;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Keeps the manual's tables of variables, and the example env files, true. */
class SettingsPagesTest {
    private static final String N = "CENTRAL_SUBSCRIPTIONS_NOTIFICATIONS_";
    private static final Map<String, String> DEFAULTS =
            LoadedSettings.from(Variables.of(Map.of())).findings().defaults();

    /** These are described once for all prefixes. */
    private static final Pattern COMMON =
            Pattern.compile(".*_(SSL_\\w+|PROXYURL|CLIENTTIMEOUT|FILTER|DISCOVERYIGNORETAGS|PUSHTAGS)");

    @Test
    void everyVariableHasARowWithItsDefault() throws IOException {
        List<String> rows = rows();
        assertThat(DEFAULTS.entrySet())
                .filteredOn(variable -> {
                    Matcher common = COMMON.matcher(variable.getKey());
                    String name = common.matches() ? common.group(1) : variable.getKey();
                    String value =
                            common.matches() || variable.getValue().isEmpty() ? "" : "`" + variable.getValue() + "`";
                    Set<String> spellings = new HashSet<>(List.of(name, name.replace(N, N + "SMTP_")));
                    return rows.stream()
                            .noneMatch(row -> !Collections.disjoint(names(row), spellings) && row.contains(value));
                })
                .isEmpty();
    }

    @Test
    void everyRowIsAboutAVariableThatExists() throws IOException {
        assertThat(rows().stream().flatMap(row -> names(row).stream()))
                .filteredOn(name ->
                        DEFAULTS.keySet().stream().noneMatch(known -> known.equals(name) || known.endsWith("_" + name)))
                .isEmpty();
    }

    @Test
    void everyExampleIsValidOnceItsSecretsAreFilledIn() throws IOException {
        Map<String, String> secrets = Map.of(
                "GATEPASS_SECRET_KEY", "A".repeat(43) + "=", "GATEPASS_ADMIN_TOKEN", RunningGatepass.ADMIN_TOKEN);
        try (Stream<Path> examples = Files.list(Path.of("config/env"))) {
            assertThat(examples).isNotEmpty().allSatisfy(example -> {
                Findings findings =
                        LoadedSettings.from(Variables.of(secrets, example)).findings();
                assertThat(findings.problems()).isEmpty();
                assertThat(findings.warnings()).isEmpty();
            });
        }
    }

    private static List<String> names(String row) {
        return Pattern.compile("`([A-Z][A-Z0-9_]+)`")
                .matcher(row.split("\\|")[1])
                .results()
                .map(name -> name.group(1).replaceFirst("^N_", N))
                .toList();
    }

    private static List<String> rows() throws IOException {
        List<String> rows = new ArrayList<>();
        try (Stream<Path> pages = Files.walk(Path.of("docs"))) {
            for (Path page :
                    pages.filter(file -> file.toString().endsWith(".md")).toList()) {
                boolean inTable = false;
                for (String line : Files.readAllLines(page)) {
                    inTable = line.startsWith("| Variable |") || (inTable && line.startsWith("|"));
                    if (inTable) {
                        rows.add(line);
                    }
                }
            }
        }
        return rows;
    }
}
