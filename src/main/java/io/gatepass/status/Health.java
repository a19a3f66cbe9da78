package io.gatepass.status;

import io.gatepass.common.StatusSource;
import io.gatepass.common.Text;
import io.gatepass.common.Threads;
import io.gatepass.store.Availability;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import java.time.Clock;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.dao.DataAccessException;
import org.springframework.stereotype.Component;
import org.springframework.transaction.TransactionException;

/**
 * Collects every check. Each instance also looks at its own on a timer, for a metric and for one log line when a check
 * starts to fail and one when it is well again.
 */
@Component
public final class Health implements SmartInitializingSingleton, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Health.class);

    private final List<StatusSource> sources;
    private final StatusSettings settings;
    private final MultiGauge gauge;
    private final Clock clock;
    private final Instant started;
    private final Set<String> failing = new HashSet<>();
    private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor(Threads.named("health"));

    Health(List<StatusSource> sources, StatusSettings settings, MeterRegistry meters, Clock clock) {
        this.sources = sources;
        this.settings = settings;
        this.gauge = MultiGauge.builder("gatepass.status")
                .description("1 for each check of /status that is well, else 0")
                .register(meters);
        this.clock = clock;
        this.started = clock.instant();
    }

    /** Each check by name, with its problems in one text that is empty when it is well. */
    public SortedMap<String, String> problems() {
        Map<String, Set<String>> found = new HashMap<>();
        String unreadable = null;
        for (StatusSource source : sources) {
            try {
                for (StatusSource.Check check : source.checks()) {
                    Set<String> ofCheck = found.computeIfAbsent(check.name(), name -> new LinkedHashSet<>());
                    Optional.ofNullable(check.problem()).ifPresent(ofCheck::add);
                }
            } catch (DataAccessException | TransactionException e) {
                unreadable = "The database cannot be read: " + Text.cause(e);
            }
        }
        if (unreadable != null
                && found.getOrDefault(Availability.CHECK, Set.of()).isEmpty()) {
            found.put(Availability.CHECK, Set.of(unreadable));
        }
        SortedMap<String, String> problems = new TreeMap<>();
        found.forEach((name, texts) -> problems.put(name, String.join(" ", texts)));
        return problems;
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // a failing check is a result, not an error
    public void afterSingletonsInstantiated() {
        timer.scheduleWithFixedDelay(this::look, 0, settings.interval().toMillis(), TimeUnit.MILLISECONDS);
    }

    @Override
    public void close() {
        timer.shutdown();
    }

    private void look() {
        Map<String, String> problems = problems();
        gauge.register(
                problems.entrySet().stream()
                        .<MultiGauge.Row<?>>map(check -> MultiGauge.Row.of(
                                Tags.of("check", check.getKey()),
                                check.getValue().isEmpty() ? 1 : 0))
                        .toList(),
                true);
        boolean settled = !clock.instant().isBefore(started.plus(settings.grace()));
        // The database's trouble has its own lines, and while it lasts a check may only seem well.
        boolean complete = "".equals(problems.remove(Availability.CHECK));
        problems.forEach((name, problem) -> {
            if (problem.isEmpty() && complete && failing.remove(name)) {
                LOG.info("The check '{}' is well again", name);
            } else if (!problem.isEmpty() && settled && failing.add(name)) {
                LOG.error("The check '{}' fails. {}", name, problem);
            }
        });
    }
}
