package io.gatepass.common;

import java.security.MessageDigest;

/** Text that must not reach a log, an error or a history entry: printing it shows a mask. */
public record Secret(String value) {
    public static final String MASK = "********";

    /** Compares in constant time. */
    public boolean matches(String candidate) {
        return MessageDigest.isEqual(Hashes.sha256(value), Hashes.sha256(candidate));
    }

    @Override
    public String toString() {
        return MASK;
    }
}
