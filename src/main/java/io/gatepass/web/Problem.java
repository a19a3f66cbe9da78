package io.gatepass.web;

import io.gatepass.common.Refusal;
import java.util.Map;
import org.springframework.http.HttpStatus;

/** An error as RFC 9457 describes it. The details become members of their own. */
public record Problem(int status, String detail, Map<String, String> details) {
    public Problem(HttpStatus status, String detail) {
        this(status.value(), detail, Map.of());
    }

    public static Problem of(Refusal refusal) {
        HttpStatus status = switch (refusal.kind()) {
            case INVALID -> HttpStatus.BAD_REQUEST;
            case FORBIDDEN -> HttpStatus.FORBIDDEN;
            case NOT_FOUND -> HttpStatus.NOT_FOUND;
            case CONFLICT -> HttpStatus.CONFLICT;
            case GONE -> HttpStatus.GONE;
            case MISMATCH -> HttpStatus.UNPROCESSABLE_CONTENT;
            case TOO_LARGE -> HttpStatus.CONTENT_TOO_LARGE;
        };
        return new Problem(status.value(), String.valueOf(refusal.getMessage()), refusal.details());
    }

    public String title() {
        return HttpStatus.valueOf(status).getReasonPhrase();
    }
}
