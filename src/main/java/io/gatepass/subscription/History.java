package io.gatepass.subscription;

import io.gatepass.common.Actor;
import io.gatepass.common.Json;
import io.gatepass.common.Page;
import io.gatepass.common.PageRequest;
import io.gatepass.outside.Failure;
import io.gatepass.store.Rows;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** What happened to each subscription, and who did it. Entries are only ever added. */
@Component
public final class History {
    private final JdbcClient jdbc;
    private final Clock clock;

    History(JdbcClient jdbc, Clock clock) {
        this.jdbc = jdbc;
        this.clock = clock;
    }

    /** One event. Where it did not change the state, from and to are the same; the first has no from. */
    public record Entry(
            long id,
            Instant at,
            String actor,
            String action,
            @Nullable State from,
            State to,
            @Nullable String reason,
            @Nullable Failure error,
            List<Warning> warnings) {}

    /** Records something that left the state as it is. */
    public void note(Subscription subscription, String action, Actor by, @Nullable String reason) {
        add(subscription, subscription.state(), action, by, reason);
    }

    public Page<Entry> of(String subscriptionId, PageRequest page) {
        List<Entry> entries = jdbc.sql("select * from history where subscription_id = ? and id > ? order by id limit ?")
                .params(subscriptionId, page.afterNumber(), page.rowsToRead())
                .query(History::entry)
                .list();
        return page.page(entries, entry -> Long.toString(entry.id()));
    }

    void add(Subscription now, @Nullable State from, String action, Actor by, @Nullable String reason) {
        jdbc.sql(
                        "insert into history (subscription_id, at, actor, action, from_state, to_state, reason, error, warnings) values (?, ?, ?, ?, ?, ?, ?, ?, ?)")
                .params(
                        now.id(),
                        clock.millis(),
                        by.name(),
                        action,
                        from == null ? null : from.name(),
                        now.state().name())
                .params(reason, Rows.json(now.error()), Json.write(now.warnings()))
                .update();
    }

    private static Entry entry(ResultSet row, int number) throws SQLException {
        String from = row.getString("from_state");
        return new Entry(
                row.getLong("id"),
                Rows.instant(row, "at"),
                row.getString("actor"),
                row.getString("action"),
                from == null ? null : State.valueOf(from),
                State.valueOf(row.getString("to_state")),
                row.getString("reason"),
                Rows.optionalJson(row, "error", Failure.class),
                Json.readList(row.getString("warnings"), Warning.class));
    }
}
