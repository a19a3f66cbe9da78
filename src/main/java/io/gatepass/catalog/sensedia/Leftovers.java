package io.gatepass.catalog.sensedia;

import io.gatepass.common.Refusal;
import io.gatepass.outside.Urgency;
import io.gatepass.store.Locks;
import io.gatepass.work.Job;
import io.gatepass.work.Next;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;

/** Takes over from a call that a crash or a timeout cut short: it undoes a create, and completes an update. */
@Component
@ConditionalOnBean(SensediaSettings.class)
final class Leftovers implements Job.Source {
    private static final Logger LOG = LoggerFactory.getLogger(Leftovers.class);
    private static final Duration LOOK_AGAIN = Duration.ofSeconds(1);

    private final Apps apps;
    private final Steps steps;
    private final Turns turns;
    private final Clock clock;

    Leftovers(Apps apps, Steps steps, Turns turns, Clock clock) {
        this.apps = apps;
        this.steps = steps;
        this.turns = turns;
        this.clock = clock;
    }

    @Override
    public List<Job> jobs() {
        return List.of(Job.keyed(Steps.JOB, 2, Urgency.REVOCATION, (holder, failures) -> {
            try (Locks.Held held = turns.hold(holder)) {
                return apps.find(holder).map(app -> finish(app, held)).orElse(Next.DONE);
            }
        }));
    }

    private Next finish(App app, Locks.Held held) {
        if (app.due() == null) {
            return Next.DONE;
        }
        if (app.due() > clock.millis()) {
            return Next.after(Duration.ofMillis(app.due() - clock.millis()));
        }
        if (!app.isAnswered()) {
            steps.revoke(app, Creation.UNANSWERED, held);
            LOG.warn(
                    "The portal never got the credential of Sensedia app {}, so it is revoked",
                    app.origin().label());
            return Next.DONE;
        }
        try {
            if (!steps.advance(app, held)) {
                return Next.after(LOOK_AGAIN);
            }
        } catch (Unfinished | Refusal e) {
            LOG.warn(
                    "The update of Sensedia app {} is incomplete. Save the app in the portal again. {}",
                    app.origin().label(),
                    e.getMessage());
        }
        steps.settle(app, held);
        return Next.DONE;
    }
}
