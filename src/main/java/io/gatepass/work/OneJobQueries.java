package io.gatepass.work;

import com.github.kagkarlsson.scheduler.jdbc.DefaultJdbcCustomization;

/** Lets a scheduler see only its own job's due work, in SQL that both databases take. */
final class OneJobQueries extends DefaultJdbcCustomization {
    private final String job;

    OneJobQueries(String job) {
        super(true);
        if (!job.matches("[a-z0-9:-]+")) {
            throw new IllegalArgumentException("A job's name goes into SQL and must be a plain word: " + job);
        }
        this.job = job;
    }

    @Override
    public String getQueryLimitPart(int limit) {
        return " LIMIT " + limit;
    }

    @Override
    public String createSelectDueQuery(String table, int limit, String condition, boolean byPriority) {
        return super.createSelectDueQuery(table, limit, condition + " and task_name = '" + job + "'", byPriority);
    }
}
