package io.gatepass.catalog.central;

import static java.util.Objects.requireNonNullElse;

import io.gatepass.discovery.Api;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The title of a new revision. An empty pattern gives the vendor's default. */
record RevisionTitle(String pattern) {
    static final String EXPECTED =
            "text with {{.APIServiceName}}, {{.Stage}}, {{.StageLabel}}, {{.Revision}} and {{.Date:YYYY/MM/DD}}";

    private static final Pattern FIELD = Pattern.compile(
            "\\{\\{\\s*\\.(APIServiceName|Stage|StageLabel|Revision|Date)(?::((?:YYYY|MM|DD)(?:[/.-](?:YYYY|MM|DD)){0,2}))?\\s*}}");

    static Optional<RevisionTitle> parse(String pattern) {
        return FIELD.matcher(pattern).replaceAll("").contains("{{")
                ? Optional.empty()
                : Optional.of(new RevisionTitle(pattern));
    }

    String of(Api api, int number, Instant now) {
        String stage = requireNonNullElse(api.ref().stage(), "");
        String standard = "{{.APIServiceName}}" + (stage.isEmpty() ? "" : " (Stage: {{.Stage}})")
                + " - {{.Date}} - r {{.Revision}}";
        return FIELD.matcher(pattern.isEmpty() ? standard : pattern)
                .replaceAll(field -> Matcher.quoteReplacement(
                        switch (field.group(1)) {
                            case "APIServiceName" -> api.name();
                            case "Stage" -> stage;
                            case "StageLabel" -> "Stage";
                            case "Revision" -> String.valueOf(number);
                            default -> date(requireNonNullElse(field.group(2), "YYYY/MM/DD"), now);
                        }));
    }

    private static String date(String form, Instant now) {
        return DateTimeFormatter.ofPattern(form.replace("YYYY", "uuuu").replace("DD", "dd"), Locale.ROOT)
                .format(now.atOffset(ZoneOffset.UTC));
    }
}
