package io.gatepass.outside;

import java.time.Clock;

/** A settings record whose connection the check command can try, without a database and without changing anything there. */
public interface Checkable {
    /** The system's name at /status. */
    String checkName();

    /** False when these settings name nothing to connect to. */
    default boolean isConfigured() {
        return true;
    }

    /** Throws a {@link Fault} that says what is wrong. */
    void check(OutsideSystems systems, Clock clock);
}
