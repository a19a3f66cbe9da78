package io.gatepass.catalog.central;

import static java.util.Objects.requireNonNull;

import io.gatepass.common.Text;
import io.gatepass.common.Threads;
import io.gatepass.common.Version;
import io.gatepass.outside.Fault;
import io.gatepass.outside.Urgency;
import io.gatepass.status.Health;
import io.gatepass.work.Job;
import io.gatepass.work.Jobs;
import io.gatepass.work.Next;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.context.SmartLifecycle;
import org.springframework.stereotype.Component;

/** Tells the DiscoveryAgent resource that CENTRAL_AGENTNAME names whether Gatepass is running, unhealthy or stopped. */
@Component
@ConditionalOnBean(CentralSettings.class)
final class AgentStatus implements Job.Source, SmartLifecycle {
    private static final String JOB = "central:status";
    private static final String SUBJECT = "Reporting to the agent resource that CENTRAL_AGENTNAME names";
    private static final Duration LAST_WORD = Duration.ofSeconds(3);
    private static final int MAX_MESSAGE = 350;

    private final ApiServer server;
    private final ObjectProvider<Health> health;
    private final Troubles troubles;
    private final CentralSettings settings;
    private final Jobs jobs;
    private final Clock clock;
    private volatile String state = "";
    private volatile boolean running;

    AgentStatus(
            ApiServer server,
            ObjectProvider<Health> health,
            Troubles troubles,
            CentralSettings settings,
            Jobs jobs,
            Clock clock) {
        this.server = server;
        this.health = health;
        this.troubles = troubles;
        this.settings = settings;
        this.jobs = jobs;
        this.clock = clock;
    }

    @Override
    public List<Job> jobs() {
        return settings.agentName() == null
                ? List.of()
                : List.of(new Job(JOB, 1, Urgency.BACKGROUND, true, (key, failures) -> beat(failures)));
    }

    @Override
    public void start() {
        running = true;
    }

    /** A Central or a database that does not answer must not hold up the shutdown. */
    @Override
    public void stop() {
        running = false;
        if (!state.isEmpty()) {
            CompletableFuture.runAsync(
                            this::lastWord,
                            work -> Threads.named("central-status")
                                    .newThread(work)
                                    .start())
                    .orTimeout(LAST_WORD.toMillis(), TimeUnit.MILLISECONDS)
                    .exceptionally(ignored -> null)
                    .join();
        }
    }

    @Override
    public boolean isRunning() {
        return running;
    }

    /** Stops after the workers, so that no heartbeat follows the last word. */
    @Override
    public int getPhase() {
        return -1;
    }

    /** An instance that goes on running corrects it at once, and not only at the next heartbeat. */
    private void lastWord() {
        report("stopped", "");
        jobs.wake(JOB, Job.ONLY);
    }

    private Next beat(int failures) {
        String failing = health.getObject().problems().entrySet().stream()
                .filter(check -> !check.getValue().isEmpty() && !check.getKey().equals(CentralSettings.NAME))
                .map(Map.Entry::getKey)
                .collect(Collectors.joining(", "));
        Optional<Fault> fault = failing.isEmpty()
                ? report("running", "")
                : report("unhealthy", "These checks fail at /status: " + failing);
        return fault.filter(Fault::isTransient)
                .map(found -> Next.retry(found, failures, settings.reportInterval()))
                .orElse(Next.after(settings.reportInterval()));
    }

    private Optional<Fault> report(String now, String message) {
        Map<String, String> status = new HashMap<>(Map.of(
                "state", now,
                "message", Text.line(message, MAX_MESSAGE),
                "version", Version.current(),
                "lastActivityTime", Resources.timestamp(clock.instant())));
        if (!state.isEmpty()) {
            status.put("previousState", state);
        }
        try {
            server.subresource("discoveryagents", requireNonNull(settings.agentName()), "status", status);
            state = now;
            troubles.clear(SUBJECT);
            return Optional.empty();
        } catch (Fault fault) {
            troubles.report(SUBJECT, fault);
            return Optional.of(fault);
        }
    }
}
