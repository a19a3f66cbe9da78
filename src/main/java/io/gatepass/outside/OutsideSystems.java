package io.gatepass.outside;

import io.gatepass.common.StatusSource;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.springframework.stereotype.Component;

/** Hands each adapter its guard, and reports the systems whose last call met an outage. */
@Component
public final class OutsideSystems implements StatusSource {
    private final List<OutsideSystem> systems = new CopyOnWriteArrayList<>();
    private final MeterRegistry meters;
    private final Clock clock;

    public OutsideSystems(MeterRegistry meters, Clock clock) {
        this.meters = meters;
        this.clock = clock;
    }

    /** A rate of 0 means no limit. */
    public OutsideSystem register(String name, double callsPerSecond, int burst) {
        var system = new OutsideSystem(name, new Pacer(callsPerSecond, burst, clock), meters, clock);
        systems.add(system);
        return system;
    }

    @Override
    public List<Check> checks() {
        return systems.stream().map(OutsideSystem::check).toList();
    }
}
