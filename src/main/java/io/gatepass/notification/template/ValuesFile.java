package io.gatepass.notification.template;

import io.gatepass.common.Json;
import io.gatepass.common.StartupFailure;
import io.gatepass.common.Text;
import io.gatepass.common.TextFiles;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Collectors;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;

/** The JSON file that gives a preview its values. */
record ValuesFile(Path file) {
    private static final int MAX_BYTES = 1024 * 1024;
    private static final String REMEDY =
            "Write one JSON object such as {\"CatalogItemName\": \"Orders\", \"IsAPIKey\": true}.";

    MailValues read() {
        JsonNode json = json();
        MailValues values =
                MailValues.empty(MailField.IS_API_KEY.stream().anyMatch(name -> isTrue(name, json.path(name))));
        for (var entry : json.properties()) {
            if (!MailField.IS_API_KEY.contains(entry.getKey())) {
                values = values.with(field(entry.getKey()), text(entry.getKey(), entry.getValue()));
            }
        }
        return values;
    }

    private JsonNode json() {
        try {
            JsonNode json = Json.MAPPER
                    .reader()
                    .with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
                    .readTree(TextFiles.read(file, MAX_BYTES));
            if (!json.isObject()) {
                throw failure("holds no JSON object. " + REMEDY);
            }
            return json;
        } catch (TextFiles.Unreadable e) {
            throw failure(String.valueOf(e.getMessage()));
        } catch (JacksonException e) {
            var at = e.getLocation();
            throw failure(
                    "is not JSON" + (at == null ? "" : " at line " + at.getLineNr() + ", position " + at.getColumnNr())
                            + ". " + REMEDY);
        }
    }

    private MailField field(String name) {
        return Arrays.stream(MailField.values())
                .filter(field -> field.spelling.equals(name))
                .findFirst()
                .orElseThrow(() -> failure("has the key '" + Text.line(name, 40) + "', which is not a field. Use "
                        + Arrays.stream(MailField.values())
                                .map(field -> field.spelling)
                                .collect(Collectors.joining(", "))
                        + " or IsAPIKey."));
    }

    private String text(String name, JsonNode value) {
        if (value.isContainer()) {
            throw failure("gives " + name + " a list or an object. Give it a text in quotes.");
        }
        return value.isNull() ? "" : value.asString();
    }

    private boolean isTrue(String name, JsonNode value) {
        if (!value.isBoolean() && !value.isMissingNode() && !value.isNull()) {
            throw failure("gives " + name + " something other than true or false. Write one of them, without quotes.");
        }
        return value.isBoolean() && value.booleanValue();
    }

    private StartupFailure failure(String problem) {
        return new StartupFailure("The values file '" + Text.line(file.toString(), 200) + "' " + problem);
    }
}
