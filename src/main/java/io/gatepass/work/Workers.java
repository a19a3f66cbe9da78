package io.gatepass.work;

import com.github.kagkarlsson.scheduler.Scheduler;
import com.github.kagkarlsson.scheduler.SchedulerName;
import com.github.kagkarlsson.scheduler.task.Task;
import io.gatepass.common.Ids;
import io.gatepass.common.Threads;
import io.gatepass.store.StoreSettings;
import io.gatepass.store.Transactions;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import javax.sql.DataSource;
import org.springframework.context.SmartLifecycle;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;
import org.springframework.stereotype.Component;

/** Runs one scheduler for each job, all on one table. */
@Component
public final class Workers implements SmartLifecycle {
    private static final Duration POLL = Duration.ofSeconds(1);
    private static final Duration SHUTDOWN_WAIT = Duration.ofSeconds(10);
    private static final Duration NEVER = Duration.ofDays(36_500);

    /** A worker is dead after four missed beats and is looked for every second one: six eighths of the lease. */
    private static final int BEATS_PER_LEASE = 8;

    private static final int MISSED_BEATS = 4;

    private final String instance = Ids.random(12);
    private final List<JobTask> tasks;
    private final Jobs jobs;
    private final DataSource dataSource;
    private final Duration lease;
    private final Clock clock;
    private final List<Scheduler> schedulers = new CopyOnWriteArrayList<>();
    private final ScheduledExecutorService alarms = Executors.newSingleThreadScheduledExecutor(Threads.named("alarms"));

    Workers(
            List<Job.Source> sources,
            Jobs jobs,
            Transactions transactions,
            DataSource dataSource,
            StoreSettings settings,
            Clock clock) {
        this.tasks = sources.stream()
                .flatMap(source -> source.jobs().stream())
                .map(job -> new JobTask(
                        job,
                        jobs,
                        transactions,
                        settings.lease().dividedBy(BEATS_PER_LEASE).multipliedBy(MISSED_BEATS),
                        clock))
                .toList();
        this.jobs = jobs;
        this.dataSource = new TransactionAwareDataSourceProxy(dataSource);
        this.lease = settings.lease();
        this.clock = clock;
    }

    @Override
    public void start() {
        jobs.resumeAbandoned();

        for (JobTask task : tasks) {
            Job job = task.job();
            Scheduler scheduler = scheduler(task);
            schedulers.add(scheduler);
            jobs.onDue(job.name(), delay -> alarm(scheduler, delay));
            if (job.recurring()) {
                jobs.wake(job.name(), Job.ONLY);
            }
        }
        schedulers.forEach(Scheduler::start);
    }

    /** The name under which this process has picked its jobs. */
    public String instance() {
        return instance;
    }

    /** Looks for due work now instead of within the next second. */
    public void poll() {
        schedulers.forEach(Scheduler::triggerCheckForDueExecutions);
    }

    /** Lets running steps finish. One that does not finish in time is repeated after the next start. */
    @Override
    public void stop() {
        var stopping = schedulers.stream()
                .map(scheduler ->
                        CompletableFuture.runAsync(scheduler::stop, work -> new Thread(work, "stopping").start()))
                .toList();
        stopping.forEach(CompletableFuture::join);
        schedulers.clear();
        alarms.shutdownNow();
    }

    @Override
    public boolean isRunning() {
        return !schedulers.isEmpty();
    }

    /** Starts before the web server and stops after it, so that requests in flight can still wait for work. */
    @Override
    public int getPhase() {
        return 0;
    }

    private Scheduler scheduler(JobTask own) {
        String name = own.job().name();
        List<Task<?>> known = tasks.stream()
                .<Task<?>>map(task -> task.equals(own) ? task.task() : task.foreignTask())
                .toList();
        return Scheduler.create(dataSource, known)
                .schedulerName(new SchedulerName.Fixed(instance))
                .jdbcCustomization(new OneJobQueries(name))
                .clock(clock::instant)
                .threads(own.job().workers())
                .executorService(Threads.pool(name, own.job().workers()))
                .dueExecutor(Threads.pool(name + "-due", 1))
                .housekeeperExecutor(Executors.newSingleThreadScheduledExecutor(Threads.named(name + "-beat")))
                .pollingInterval(POLL)
                .heartbeatInterval(lease.dividedBy(BEATS_PER_LEASE))
                .missedHeartbeatsLimit(MISSED_BEATS)
                .deleteUnresolvedAfter(NEVER)
                .shutdownMaxWait(SHUTDOWN_WAIT)
                .build();
    }

    /** Work that is due soon starts on time. Later work is left to the poll, which may be up to a second late. */
    @SuppressWarnings("FutureReturnValueIgnored") // waking a scheduler cannot fail
    private void alarm(Scheduler scheduler, Duration delay) {
        if (delay.isNegative() || delay.isZero()) {
            scheduler.triggerCheckForDueExecutions();
        } else if (delay.compareTo(POLL.multipliedBy(10)) < 0 && !alarms.isShutdown()) {
            alarms.schedule(scheduler::triggerCheckForDueExecutions, delay.toMillis() + 1, TimeUnit.MILLISECONDS);
        }
    }
}
