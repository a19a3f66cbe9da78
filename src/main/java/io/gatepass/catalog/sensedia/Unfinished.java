package io.gatepass.catalog.sensedia;

import io.gatepass.outside.Failure;
import io.gatepass.web.Problem;
import org.springframework.http.HttpStatus;

/** A call that the gateway's trouble keeps from succeeding. */
final class Unfinished extends RuntimeException {
    private final HttpStatus status;

    private Unfinished(HttpStatus status, String message) {
        super(message, null, false, false);
        this.status = status;
    }

    static Unfinished failed(Failure failure) {
        return new Unfinished(HttpStatus.BAD_GATEWAY, failure.toString());
    }

    static Unfinished late(String why) {
        return new Unfinished(
                HttpStatus.GATEWAY_TIMEOUT, "The work was not done within SENSEDIA_TIMEOUT. Try again. " + why);
    }

    Problem problem() {
        return new Problem(status, String.valueOf(getMessage()));
    }
}
