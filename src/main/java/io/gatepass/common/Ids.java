package io.gatepass.common;

import java.security.SecureRandom;
import java.time.Clock;
import java.util.concurrent.atomic.AtomicLong;

/** Identifiers of lower-case letters and digits, which every gateway accepts in a name. */
public final class Ids {
    private static final String DIGITS = "0123456789abcdefghijklmnopqrstuv";
    private static final SecureRandom RANDOM = new SecureRandom();
    private static final AtomicLong LAST = new AtomicLong();

    private Ids() {}

    /** 22 characters that sort by creation time, so an id can serve as a paging cursor. */
    public static String next(Clock clock) {
        long now = clock.millis() << 5;
        String time = Long.toString(LAST.updateAndGet(last -> Math.max(last + 1, now)), 32);
        return "0".repeat(10 - time.length()) + time + random(12);
    }

    /** Five random bits for each character. */
    public static String random(int length) {
        byte[] bytes = new byte[length];
        RANDOM.nextBytes(bytes);
        var text = new StringBuilder(length);
        for (byte b : bytes) {
            text.append(DIGITS.charAt(b & 31));
        }
        return text.toString();
    }
}
