package io.gatepass.common;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A bean with something to say at {@code /status}. It answers from what it knows and calls no outside system. */
public interface StatusSource {
    List<Check> checks();

    /** Checks that share a name are shown as one, which fails when any of them has a problem. */
    record Check(String name, @Nullable String problem) {}
}
