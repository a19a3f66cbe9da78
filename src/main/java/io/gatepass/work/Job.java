package io.gatepass.work;

import io.gatepass.outside.Urgency;
import java.time.Duration;
import java.util.List;

/**
 * One kind of background work, with workers of its own so that it cannot stall another kind.
 *
 * @param recurring whether it is woken at start-up, under the key {@link #ONLY}
 */
public record Job(String name, int workers, Urgency urgency, boolean recurring, Step step) {
    /** The key of a job that exists once. */
    public static final String ONLY = "-";

    /** Work that is woken for one key at a time, such as a subscription's id. */
    public static Job keyed(String name, int workers, Urgency urgency, Step step) {
        return new Job(name, workers, urgency, false, step);
    }

    /** Work that runs at start-up, after each interval, and when woken: once for all instances. */
    public static Job every(String name, Duration interval, Runnable work) {
        return new Job(name, 1, Urgency.BACKGROUND, true, (key, failures) -> {
            work.run();
            return Next.after(interval);
        });
    }

    /** Looks at the stored state and does what is due. It may run when nothing is, and again after a crash. */
    public interface Step {
        /** {@code failures} counts the runs in a row that ended in a retry. */
        Next run(String key, int failures);
    }

    /** A bean that has jobs. */
    public interface Source {
        List<Job> jobs();
    }
}
