package io.gatepass.work;

import com.github.kagkarlsson.scheduler.exceptions.ExecutionException;
import com.github.kagkarlsson.scheduler.task.CompletionHandler;
import com.github.kagkarlsson.scheduler.task.Execution;
import com.github.kagkarlsson.scheduler.task.ExecutionComplete;
import com.github.kagkarlsson.scheduler.task.ExecutionOperations;
import com.github.kagkarlsson.scheduler.task.Task;
import com.github.kagkarlsson.scheduler.task.helper.Tasks;
import io.gatepass.common.StoreTrouble;
import io.gatepass.outside.Claim;
import io.gatepass.outside.Fault;
import io.gatepass.store.Transactions;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A {@link Job} in db-scheduler's terms.
 *
 * @param silence how long after its last heartbeat a run may be taken over
 */
record JobTask(Job job, Jobs jobs, Transactions transactions, Duration silence, Clock clock) {
    private static final Logger LOG = LoggerFactory.getLogger(JobTask.class);
    private static final Duration LONGEST_BACKOFF = Duration.ofSeconds(30);
    private static final Duration AFTER_STORE_TROUBLE = Duration.ofSeconds(1);

    Task<Void> task() {
        return Tasks.custom(job.name(), Void.class)
                .onDeadExecution(this::revive)
                .execute((instance, context) -> execute(context.getExecution()));
    }

    /** The job as other jobs' schedulers know it: by name, so that they leave it alone without complaint. */
    Task<Void> foreignTask() {
        return Tasks.custom(job.name(), Void.class)
                .onDeadExecution((complete, operations) -> {})
                .execute((instance, context) -> completion(Next.after(Duration.ZERO)));
    }

    private CompletionHandler<Void> execute(Execution execution) {
        try (var claim = new Claim(
                "the job " + job.name(),
                System.nanoTime(),
                remaining(execution.lastHeartbeat),
                () -> jobs.lastHeartbeat(job.name(), execution.getId(), execution.version)
                        .map(this::remaining))) {
            Next next = run(execution.getId(), execution);
            return claim.isLost() ? (complete, operations) -> reportLoss(execution) : completion(next);
        }
    }

    /** Every instance looks for dead runs, and only one can be the first. */
    private void revive(ExecutionComplete dead, ExecutionOperations<Void> operations) {
        try {
            operations.reschedule(dead, clock.instant());
        } catch (ExecutionException revivedAlready) {
            LOG.debug(
                    "Another instance has revived the job {} ({})",
                    job.name(),
                    dead.getExecution().getId());
        }
    }

    private Duration remaining(Instant heartbeat) {
        return Duration.between(clock.instant(), heartbeat.plus(silence));
    }

    private void reportLoss(Execution execution) {
        LOG.warn(
                "The job {} ({}) was taken over while this instance was paused or cut off, and is left to its new worker. If this repeats, give the instance more processor time or raise GATEPASS_LEASE.",
                job.name(),
                execution.getId());
    }

    private Next run(String key, Execution execution) {
        try {
            return job.urgency().apply(() -> job.step().run(key, execution.consecutiveFailures));
        } catch (RuntimeException e) {
            return StoreTrouble.of(e).isPresent()
                    ? Next.after(AFTER_STORE_TROUBLE)
                    : Next.retry(Fault.of(e), execution.consecutiveFailures, LONGEST_BACKOFF);
        }
    }

    private CompletionHandler<Void> completion(Next next) {
        return (complete, operations) -> {
            try {
                transactions.run(() -> complete(next, complete.getExecution(), operations));
            } catch (ExecutionException takenOver) {
                reportLoss(complete.getExecution());
            }
        };
    }

    private void complete(Next next, Execution execution, ExecutionOperations<Void> operations) {
        Duration delay = jobs.takeWakeUp(job.name(), execution.getId()) ? Duration.ZERO : next.delay();
        if (delay == null) {
            operations.remove();
            return;
        }
        Instant now = clock.instant();
        if (next.notAfter() != null && next.notAfter().isBefore(now.plus(delay))) {
            delay = Duration.between(now, next.notAfter());
        }
        operations.reschedule(
                next.failed()
                        ? ExecutionComplete.failure(execution, now, now, null)
                        : ExecutionComplete.success(execution, now, now),
                now.plus(delay));
        jobs.ring(job.name(), delay);
    }
}
