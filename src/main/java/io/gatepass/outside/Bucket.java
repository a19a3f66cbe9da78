package io.gatepass.outside;

import java.time.Duration;

/** The permits of one rate limit. */
public interface Bucket {
    /** How long it is until the next free permit. That permit becomes the caller's if it is no longer than the patience. */
    Duration reserve(Duration patience);
}
