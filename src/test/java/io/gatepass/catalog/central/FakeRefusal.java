package io.gatepass.catalog.central;

import java.util.List;
import java.util.Map;

/** A request that Central answers with an error. */
public final class FakeRefusal extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public final int status;

    FakeRefusal(int status, String detail) {
        super(detail);
        this.status = status;
    }

    static FakeRefusal invalid(String detail) {
        return new FakeRefusal(400, detail);
    }

    static FakeRefusal notFound(String what) {
        return new FakeRefusal(404, what + " not found.");
    }

    static void unless(boolean valid, String detail) {
        if (!valid) {
            throw invalid(detail);
        }
    }

    FakeReply reply() {
        return FakeReply.of(
                status, Map.of("errors", List.of(Map.of("status", status, "title", "Error", "detail", getMessage()))));
    }
}
