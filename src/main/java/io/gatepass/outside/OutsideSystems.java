package io.gatepass.outside;

import io.gatepass.common.StatusSource;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.stereotype.Component;

/** Hands each adapter its guard, and reports the systems whose last call met an outage. */
@Component
public final class OutsideSystems implements StatusSource {
    private final List<OutsideSystem> systems = new CopyOnWriteArrayList<>();
    private final Limits limits;
    private final MeterRegistry meters;
    private final Clock clock;

    /** For a command, which shares its limits with nobody. */
    public OutsideSystems(MeterRegistry meters, Clock clock) {
        this(Limits.own(clock), meters, clock);
    }

    @Autowired
    OutsideSystems(Limits limits, MeterRegistry meters, Clock clock) {
        this.limits = limits;
        this.meters = meters;
        this.clock = clock;
    }

    /** A rate of 0 means no limit. */
    public OutsideSystem register(String name, double callsPerSecond, int burst) {
        var system = new OutsideSystem(name, pacer(name, callsPerSecond, burst), limits, meters, clock);
        systems.add(system);
        return system;
    }

    /** A further limit, such as that of one operation. All instances keep a limit of one name together. */
    public Pacer pacer(String name, double callsPerSecond, int burst) {
        return new Pacer(limits, name, callsPerSecond, burst, clock);
    }

    /** How many threads keep the system's rate limit in full use, at up to a second for each call. More would only queue. */
    public int usefulCallers(String name) {
        return systems.stream()
                .filter(system -> system.name().equals(name) && system.callsPerSecond() > 0)
                .mapToInt(system -> (int) Math.ceil(system.callsPerSecond()) + 1)
                .findFirst()
                .orElse(Integer.MAX_VALUE);
    }

    @Override
    public List<Check> checks() {
        return systems.stream().map(OutsideSystem::check).toList();
    }
}
