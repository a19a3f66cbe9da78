package io.gatepass.retention;

import io.gatepass.outside.Urgency;
import io.gatepass.store.Dialect;
import io.gatepass.work.Job;
import io.gatepass.work.Next;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** Deletes what is finished and old, in batches so small that other work hardly waits. History is never deleted. */
@Component
final class Pruning implements Job.Source {
    static final String JOB = "prune";
    static final int BATCH = 500;
    private static final Duration INTERVAL = Duration.ofHours(1);
    private static final Duration BETWEEN_BATCHES = Duration.ofMillis(100);

    static final List<Finished> RECORDS = List.of(
            // A new notification is placed after those that remain, so gaps in the positions do no harm.
            new Finished("notifications", "id", "state in ('DELIVERED', 'DROPPED') and updated_at < :before"),
            new Finished("catalog_records", "kind, name", "finished_at < :before and needed_until < :now"),
            // A confirmed repair reads its hold, however long the gateway keeps it waiting.
            new Finished(
                    "holds",
                    "id",
                    "ended_at < :before and not exists (select 1 from scheduled_tasks where task_instance = holds.id)"));

    /** What dead instances left behind. Leases go by the database's clock. */
    private static final Finished LEASES =
            new Finished("leases", "name", "expires_at < extract(epoch from now() - interval '1 hour') * 1000");

    private final JdbcClient jdbc;
    private final List<Finished> kinds;
    private final Duration period;
    private final Clock clock;

    Pruning(JdbcClient jdbc, Dialect dialect, RetentionSettings settings, Clock clock) {
        this.jdbc = jdbc;
        this.kinds = dialect.isShared()
                ? Stream.concat(RECORDS.stream(), Stream.of(LEASES)).toList()
                : RECORDS;
        this.period = settings.period();
        this.clock = clock;
    }

    record Finished(String table, String key, String condition) {
        String batch() {
            return "select " + key + " from " + table + " where " + condition + " limit " + BATCH;
        }

        /** The condition is repeated, so that a row which is taken up again meanwhile stays. */
        String delete() {
            return "delete from " + table + " where (" + key + ") in (" + batch() + ") and " + condition;
        }
    }

    @Override
    public List<Job> jobs() {
        return List.of(new Job(JOB, 1, Urgency.BACKGROUND, true, (key, failures) -> prune()));
    }

    private Next prune() {
        long now = clock.millis();
        boolean more = false;
        for (Finished kind : kinds) {
            more |= jdbc.sql(kind.delete())
                            .param("before", now - period.toMillis())
                            .param("now", now)
                            .update()
                    == BATCH;
        }
        return Next.after(more ? BETWEEN_BATCHES : INTERVAL);
    }
}
