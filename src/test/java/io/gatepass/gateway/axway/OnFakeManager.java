package io.gatepass.gateway.axway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.gatepass.gateway.ApiRef;
import io.gatepass.gateway.DiscoveredApi;
import io.gatepass.gateway.Gateway;
import io.gatepass.gateway.Holder;
import io.gatepass.gateway.RecordedScan;
import io.gatepass.outside.Fault;
import io.gatepass.outside.FaultCode;
import io.gatepass.testing.TestClock;
import java.util.Map;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AutoClose;

/** An empty API Manager for each test, and an adapter on it. */
abstract class OnFakeManager {
    final TestClock clock = new TestClock();

    @AutoClose
    final FakeApiManager manager = new FakeApiManager(clock, null);

    final ManagerTrouble trouble = manager.trouble();
    Gateway gateway = Adapters.on(manager, Map.of(), clock);

    /** Replaces the adapter with one that has these settings too. */
    void configure(Map<String, String> settings) {
        gateway = Adapters.on(manager, settings, clock);
    }

    RecordedScan scan() {
        return RecordedScan.of(gateway);
    }

    DiscoveredApi discover(String id) {
        RecordedScan scan = scan();
        assertThat(scan.unreadable).isEmpty();
        return scan.found.get(ApiRef.of(id));
    }

    /** A new subscription's holder. Without an application, Gatepass makes one. */
    Holder subscribe(DiscoveredApi api, String application) {
        var holder = Holder.single(gateway);
        holder.subscribe(api, application);
        return holder;
    }

    boolean accepts(Holder holder, DiscoveredApi api) {
        return manager.accepts(holder.credential().key().value(), api.ref().externalId());
    }

    static Fault assertFault(Fault.Kind kind, FaultCode code, ThrowingCallable step) {
        Fault fault = catchThrowableOfType(Fault.class, step);
        assertThat(fault).as("a fault with the code %s", code).isNotNull();
        assertThat(fault.code()).as(fault.getMessage()).isEqualTo(code);
        assertThat(fault.kind()).as(fault.getMessage()).isEqualTo(kind);
        return fault;
    }
}
