package io.gatepass.catalog.webmethods;

import io.gatepass.outside.Urgency;
import io.gatepass.work.Job;
import io.gatepass.work.Next;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;

/** Pulls the portal's open events, and notices those of ours that are no longer among them. */
@Component
@ConditionalOnBean(PortalSettings.class)
final class Poller implements Job.Source {
    static final String JOB = "webmethods:poll";

    private final Intake intake;
    private final Inbox inbox;
    private final Retries retries;
    private final Duration interval;

    Poller(Intake intake, Inbox inbox, Retries retries, PortalSettings settings) {
        this.intake = intake;
        this.inbox = inbox;
        this.retries = retries;
        this.interval = settings.pollInterval();
    }

    @Override
    public List<Job> jobs() {
        return List.of(new Job(JOB, 1, Urgency.BACKGROUND, true, retries.around("Reading the events", key -> poll())));
    }

    private Next poll() {
        List<Entry> waiting = inbox.open();
        Set<String> listed = intake.pull();
        waiting.stream().map(Entry::key).filter(key -> !listed.contains(key)).forEach(inbox::wake);
        return Next.after(interval);
    }
}
