package io.gatepass.outside;

import java.time.Clock;
import java.time.Duration;
import java.util.Optional;

/** Where the instances of an installation agree on how often they call each outside system. */
public interface Limits {
    /** One permit for each gap, and up to a burst of them saved. Buckets of one name are one bucket. */
    Bucket bucket(String name, Duration gap, int burst);

    /** Tells the other instances that the system wants no call for this long. */
    default void holdOff(String system, Fault fault, Duration wait) {}

    /** What another instance was told, with the time that is left of it. Never blocks. */
    default Optional<Fault> heldOff(String system) {
        return Optional.empty();
    }

    /** For a process that runs alone. */
    static Limits own(Clock clock) {
        return (name, gap, burst) -> new OwnBucket(gap, burst, clock);
    }
}
