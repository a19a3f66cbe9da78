package io.gatepass.common;

import java.util.List;

/** Something the operator must fix before Gatepass can start. It is printed as a list, without a stack trace. */
public final class StartupFailure extends RuntimeException {
    private final List<String> problems;

    /** Each problem names its variable and the remedy. */
    public StartupFailure(List<String> problems) {
        super(String.join("\n", problems));
        this.problems = List.copyOf(problems);
    }

    public StartupFailure(String problem) {
        this(List.of(problem));
    }

    public List<String> problems() {
        return problems;
    }
}
