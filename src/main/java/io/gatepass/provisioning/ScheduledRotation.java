package io.gatepass.provisioning;

import io.gatepass.catalog.Catalogs;
import io.gatepass.common.Actor;
import io.gatepass.common.Refusal;
import io.gatepass.subscription.Subscriptions;
import io.gatepass.work.Job;
import java.time.Clock;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** Rotates the credentials that have reached the configured age, where a new secret can reach the subscriber. */
@Component
final class ScheduledRotation implements Job.Source {
    private static final Logger LOG = LoggerFactory.getLogger(ScheduledRotation.class);
    private static final Duration LOOK_EVERY = Duration.ofMinutes(1);
    private static final Duration AFTER_FAILURE = Duration.ofHours(1);
    private static final Actor SCHEDULE = new Actor("schedule");

    private final JdbcClient jdbc;
    private final Subscriptions subscriptions;
    private final Catalogs catalogs;
    private final Rotations rotations;
    private final RotationSettings settings;
    private final Clock clock;

    ScheduledRotation(
            JdbcClient jdbc,
            Subscriptions subscriptions,
            Catalogs catalogs,
            Rotations rotations,
            RotationSettings settings,
            Clock clock) {
        this.jdbc = jdbc;
        this.subscriptions = subscriptions;
        this.catalogs = catalogs;
        this.rotations = rotations;
        this.settings = settings;
        this.clock = clock;
    }

    @Override
    public List<Job> jobs() {
        return settings.interval().isZero()
                ? List.of()
                : List.of(Job.every(
                        "rotate", Collections.min(List.of(LOOK_EVERY, settings.interval())), this::rotateDue));
    }

    /** A credential that someone disabled on the gateway is left out, since its successor would give the access back unasked. */
    private void rotateDue() {
        // A cross join makes SQLite start from the credentials that are old enough, not from every active subscription.
        List<String> due = jdbc.sql("""
                select s.id from credentials c cross join subscriptions s
                        where s.id = c.holder_id and c.status = 'LIVE' and c.dies_at is null and c.issued_at <= ? and s.state = 'ACTIVE' and s.pending is null
                    and not exists (select 1 from credentials n where n.holder_id = c.holder_id and n.generation > c.generation
                        and (n.status <> 'REVOKED' or n.created_at > ?))
                    and s.id not in (select subscription_id from drift where subscription_id is not null and switched_off)""")
                .params(clock.millis() - settings.interval().toMillis(), clock.millis() - AFTER_FAILURE.toMillis())
                .query((row, number) -> row.getString(1))
                .list();
        for (String id : due) {
            try {
                if (catalogs.takesNewSecrets(subscriptions.get(id))) {
                    rotations.rotate(id, settings.overlap(), SCHEDULE, null);
                }
            } catch (Refusal changedMeanwhile) {
                LOG.debug("Subscription {} is not rotated: {}", id, changedMeanwhile.getMessage());
            }
        }
    }
}
