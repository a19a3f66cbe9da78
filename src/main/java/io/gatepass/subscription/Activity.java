package io.gatepass.subscription;

import java.time.Clock;
import java.time.Duration;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** How many subscriptions changed state on each day, in UTC. */
@Component
public final class Activity {
    private static final long DAY = Duration.ofDays(1).toMillis();

    private final JdbcClient jdbc;
    private final Clock clock;

    Activity(JdbcClient jdbc, Clock clock) {
        this.jdbc = jdbc;
        this.clock = clock;
    }

    /** One day's counts. */
    public record Day(LocalDate date, int requested, int issued, int ended, int failed) {}

    /** Oldest first, and today last. */
    public List<Day> last(int days) {
        long first = clock.millis() / DAY - days + 1;
        Map<Long, Day> counted = new HashMap<>();
        jdbc.sql("""
                        select at / DAY, count(*) filter (where action = 'request'), count(*) filter (where action = 'activate'),
                        count(*) filter (where action = 'finish'), count(*) filter (where action = 'fail')
                        from history where at >= ? group by 1""".replace("DAY", String.valueOf(DAY))).param(first * DAY).query(row -> {
            counted.put(
                    row.getLong(1),
                    new Day(
                            LocalDate.ofEpochDay(row.getLong(1)),
                            row.getInt(2),
                            row.getInt(3),
                            row.getInt(4),
                            row.getInt(5)));
        });
        return LongStream.range(first, first + days)
                .mapToObj(day -> counted.getOrDefault(day, new Day(LocalDate.ofEpochDay(day), 0, 0, 0, 0)))
                .toList();
    }
}
