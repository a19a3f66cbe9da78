package io.gatepass.gateway.aws;

/** An error reply of API Gateway or Cognito. */
public final class FakeError extends RuntimeException {
    final int status;
    final String type;
    final Integer retryAfterSeconds;

    /** A null type makes a reply that does not come from API Gateway itself. */
    public FakeError(int status, String type, String message, Integer retryAfterSeconds) {
        super(message, null, false, false);
        this.status = status;
        this.type = type;
        this.retryAfterSeconds = retryAfterSeconds;
    }

    public static FakeError badRequest(String message) {
        return new FakeError(400, "BadRequestException", message, null);
    }

    public static FakeError denied() {
        return new FakeError(403, "AccessDeniedException", "No policy allows this", null);
    }

    public static FakeError notFound(String what) {
        return new FakeError(404, "NotFoundException", "No such " + what, null);
    }

    public static FakeError conflict(String message) {
        return new FakeError(409, "ConflictException", message, null);
    }

    public static FakeError throttled(Integer retryAfterSeconds) {
        return new FakeError(429, "TooManyRequestsException", "Too many requests", retryAfterSeconds);
    }

    public static FakeError quotaFull(String what) {
        return new FakeError(429, "LimitExceededException", "No room for more " + what, null);
    }

    /** Cognito tells its errors apart by type alone. */
    public static FakeError cognito(String type) {
        return new FakeError(400, type, "Cognito declines", null);
    }

    public static FakeError serverError() {
        return new FakeError(500, "InternalFailure", "Something broke", null);
    }

    static <T> T orNotFound(T object, String what) {
        if (object == null) {
            throw notFound(what);
        }
        return object;
    }
}
