package io.gatepass.common;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** SHA-256. Keys and tokens are long and random, so a plain hash protects them without salt or stretching. */
public final class Hashes {
    /** Making a digest costs more than hashing a key, and /validate hashes one for every call. */
    private static final ThreadLocal<MessageDigest> DIGESTS = ThreadLocal.withInitial(Hashes::newDigest);

    private Hashes() {}

    public static byte[] sha256(byte[] bytes) {
        return DIGESTS.get().digest(bytes);
    }

    public static byte[] sha256(String text) {
        return sha256(text.getBytes(UTF_8));
    }

    public static String hex(byte[] bytes) {
        return HexFormat.of().formatHex(sha256(bytes));
    }

    public static String hex(String text) {
        return hex(text.getBytes(UTF_8));
    }

    private static MessageDigest newDigest() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every Java runtime has SHA-256", e);
        }
    }
}
