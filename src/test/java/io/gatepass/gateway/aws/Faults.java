package io.gatepass.gateway.aws;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.gatepass.outside.Fault;
import io.gatepass.outside.FaultCode;

/** Asserts how a step fails. */
final class Faults {
    private Faults() {}

    static Fault refused(FaultCode code, Runnable step) {
        return fails(code, false, step);
    }

    static Fault delayed(FaultCode code, Runnable step) {
        return fails(code, true, step);
    }

    private static Fault fails(FaultCode code, boolean retried, Runnable step) {
        Fault fault = catchThrowableOfType(Fault.class, step::run);
        assertThat(fault)
                .extracting(Fault::code, Fault::isTransient)
                .as("%s", fault)
                .containsExactly(code, retried);
        return fault;
    }
}
