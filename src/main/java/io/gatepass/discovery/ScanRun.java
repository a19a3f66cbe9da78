package io.gatepass.discovery;

import io.gatepass.common.Text;
import io.gatepass.gateway.ApiRef;
import io.gatepass.gateway.DiscoveredApi;
import io.gatepass.gateway.Scan;
import io.gatepass.gateway.Target;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One scan of one gateway. It stores what is found in batches, and remembers what was seen. */
final class ScanRun implements Scan {
    private static final int BATCH_APIS = 100;
    private static final int BATCH_CHARS = 2_000_000;

    private final String gateway;
    private final ApiWriter writer;
    private final KnownTargets knownTargets;
    private final Map<ApiRef, ApiWriter.Known> known;
    private final Set<ApiRef> seen = new HashSet<>();
    private final Set<String> problems = new LinkedHashSet<>();
    private final List<DiscoveredApi> batch = new ArrayList<>();
    private final List<String> excluded = new ArrayList<>();
    private long batchChars;
    private int stored;

    ScanRun(String gateway, ApiWriter writer, KnownTargets knownTargets) {
        this.gateway = gateway;
        this.writer = writer;
        this.knownTargets = knownTargets;
        this.known = writer.known(gateway);
    }

    @Override
    public boolean unchanged(ApiRef api, String revision) {
        ApiWriter.Known before = known.get(api);
        boolean same = before != null
                && before.status() == Api.Status.PUBLISHED
                && before.revision().equals(revision);
        if (same) {
            seen.add(api);
        }
        return same;
    }

    @Override
    public void found(DiscoveredApi api) {
        seen.add(api.ref());
        batch.add(api);
        batchChars += api.definition() == null ? 0 : api.definition().text().length();
        if (batch.size() >= BATCH_APIS || batchChars >= BATCH_CHARS) {
            flush();
        }
    }

    @Override
    public void unreadable(ApiRef api, String problem) {
        seen.add(api);
        problems.add("API " + Text.line(api.toString(), 200) + " on gateway " + gateway + " cannot be read: "
                + Text.line(problem, 1000));
    }

    @Override
    public void excluded(ApiRef api) {
        seen.add(api);
        ApiWriter.Known before = known.get(api);
        if (before != null && before.status() == Api.Status.PUBLISHED) {
            excluded.add(before.id());
        }
    }

    @Override
    public void targets(List<Target> targets) {
        knownTargets.replace(gateway, targets);
    }

    void flush() {
        if (!batch.isEmpty()) {
            writer.save(gateway, batch, known);
            stored += (int)
                    batch.stream().filter(api -> !known.containsKey(api.ref())).count();
            batch.clear();
            batchChars = 0;
        }
        if (!excluded.isEmpty()) {
            writer.setStatus(gateway, excluded, Api.Status.EXCLUDED);
            excluded.clear();
        }
    }

    /** The stored APIs that this scan has not come across. */
    List<ApiRef> unseen() {
        return known.keySet().stream().filter(api -> !seen.contains(api)).toList();
    }

    int knownBefore() {
        return known.size();
    }

    int added() {
        return stored;
    }

    Set<String> problems() {
        return problems;
    }
}
