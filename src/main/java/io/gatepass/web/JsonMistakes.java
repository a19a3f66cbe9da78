package io.gatepass.web;

import io.gatepass.common.Refusal;
import io.gatepass.common.Text;
import java.util.Objects;
import java.util.stream.Collectors;
import org.springframework.http.converter.HttpMessageNotReadableException;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.exc.MismatchedInputException;
import tools.jackson.databind.exc.UnrecognizedPropertyException;

/** Says what is wrong with a JSON body without quoting it, since it may hold a secret. */
final class JsonMistakes {
    private JsonMistakes() {}

    static Refusal explain(HttpMessageNotReadableException error) {
        if (error.getCause() instanceof UnrecognizedPropertyException unknown) {
            String known = unknown.getKnownPropertyIds().stream()
                    .map(String::valueOf)
                    .sorted()
                    .collect(Collectors.joining(", "));
            return Refusal.invalid(
                    Text.line(unknown.getPropertyName(), 80),
                    "is not a field of this request. Its fields are: " + known + ".");
        }
        if (error.getCause() instanceof MismatchedInputException mismatch
                && !mismatch.getPath().isEmpty()) {
            String field = mismatch.getPath().stream()
                    .map(JacksonException.Reference::getPropertyName)
                    .filter(Objects::nonNull)
                    .collect(Collectors.joining("."));
            return Refusal.invalid(
                    Text.line(field, 80),
                    String.class.equals(mismatch.getTargetType())
                            ? "must be a JSON string."
                            : "is missing or has the wrong type.");
        }
        if (error.getCause() instanceof JacksonException broken
                && !(broken instanceof MismatchedInputException)
                && broken.getLocation() != null) {
            return Refusal.invalid(
                    "body",
                    "is not valid JSON in UTF-8, or repeats a field. Look at line "
                            + broken.getLocation().getLineNr() + ", column "
                            + broken.getLocation().getColumnNr() + ".");
        }
        return Refusal.invalid("body", "must be one JSON object.");
    }
}
