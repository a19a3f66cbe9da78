package io.gatepass.crash;

import io.gatepass.common.Hashes;
import java.nio.ByteBuffer;
import java.util.SplittableRandom;

/** How long a run is. -Dcrash=long chooses the long one, and -Dcrash.subscriptions, -Dcrash.kills and -Dcrash.seed any other. */
record Size(int subscriptions, int kills, long seed) {
    static Size chosen() {
        boolean full = "long".equals(System.getProperty("crash"));
        return new Size(
                Integer.getInteger("crash.subscriptions", full ? 1000 : 36),
                Integer.getInteger("crash.kills", full ? 30 : 2),
                Long.getLong("crash.seed", 1));
    }

    /** The same numbers for the same seed and purpose, whatever other threads draw. */
    SplittableRandom random(String purpose) {
        return new SplittableRandom(
                ByteBuffer.wrap(Hashes.sha256(seed + " " + purpose)).getLong());
    }
}
