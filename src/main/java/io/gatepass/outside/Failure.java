package io.gatepass.outside;

/** A {@link Fault} as it is stored and shown. */
public record Failure(String code, String message, String remedy) {
    @Override
    public String toString() {
        return code + ": " + message + " Remedy: " + remedy;
    }
}
