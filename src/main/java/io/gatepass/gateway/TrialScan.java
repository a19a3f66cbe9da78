package io.gatepass.gateway;

import io.gatepass.common.StartupFailure;
import io.gatepass.common.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.function.Function;

/** A scan for the check command, which stores nothing. */
public final class TrialScan implements Scan {
    private final boolean whole;
    private final List<String> problems = new ArrayList<>();

    private TrialScan(boolean whole) {
        this.whole = whole;
    }

    /** Stops as soon as the gateway has listed something, so that it is quick however many APIs there are. */
    public static void reach(Function<Installation, Gateway> gateway) {
        new TrialScan(false).run(gateway.apply(new Installation("check000"))::discover);
    }

    /** Reads every API, and throws a {@link StartupFailure} that names those that cannot be read. */
    public static void readAll(Consumer<Scan> discovery) {
        new TrialScan(true).run(discovery);
    }

    @Override
    public boolean unchanged(ApiRef api, String revision) {
        listed();
        return false;
    }

    @Override
    public void found(DiscoveredApi api) {
        listed();
    }

    @Override
    public void unreadable(ApiRef api, String problem) {
        problems.add(Text.line(problem, 1000));
    }

    @Override
    public void excluded(ApiRef api) {
        listed();
    }

    @Override
    public void targets(List<Target> targets) {
        listed();
    }

    private void listed() {
        if (!whole) {
            throw new CancellationException();
        }
    }

    private void run(Consumer<Scan> discovery) {
        try {
            discovery.accept(this);
        } catch (CancellationException enough) {
            return;
        }
        if (!problems.isEmpty()) {
            throw new StartupFailure(problems);
        }
    }
}
