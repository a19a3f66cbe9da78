package io.gatepass.store;

import io.gatepass.outside.Claim;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.PreparedStatementCreator;
import org.springframework.jdbc.core.PreparedStatementSetter;
import org.springframework.jdbc.core.ResultSetExtractor;

/** Runs no statement for a thread that has lost a {@link Claim}. */
final class FencedJdbc extends JdbcTemplate {
    FencedJdbc(DataSource pool) {
        super(pool);
    }

    @Override
    public <T extends @Nullable Object> T query(
            PreparedStatementCreator statement,
            @Nullable PreparedStatementSetter values,
            ResultSetExtractor<T> reader) {
        Claim.requireAll();
        return super.query(statement, values, reader);
    }

    @Override
    protected int update(PreparedStatementCreator statement, @Nullable PreparedStatementSetter values) {
        Claim.requireAll();
        return super.update(statement, values);
    }
}
