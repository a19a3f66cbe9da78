package io.gatepass.store;

import io.gatepass.common.Page;
import io.gatepass.common.PageRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.RowMapper;
import org.springframework.jdbc.core.simple.JdbcClient;

/** A paged select over a table whose key is {@code id}. Users' text only ever travels as a parameter. */
public final class Listing {
    private final StringBuilder sql;
    private final List<Object> values = new ArrayList<>();
    private final PageRequest request;

    public Listing(String table, PageRequest request) {
        this.sql = new StringBuilder("select * from " + table + " where id "
                + (request.descending() && !request.after().isEmpty() ? "<" : ">") + " ?");
        this.request = request;
        values.add(request.after());
    }

    /**
     * Adds a condition with one parameter, unless the value is null. An enum's name goes into the SQL itself, or
     * PostgreSQL would keep one plan for all states, and read the whole table to find a rare one.
     */
    public Listing where(String condition, @Nullable Object value) {
        if (value instanceof Enum<?> constant) {
            sql.append(" and ").append(condition.replace("?", "'" + constant.name() + "'"));
        } else if (value != null) {
            sql.append(" and ").append(condition);
            values.add(value.toString());
        }
        return this;
    }

    public Listing where(String condition) {
        sql.append(" and ").append(condition);
        return this;
    }

    public Listing whereIn(String column, List<String> allowed) {
        sql.append(" and ")
                .append(column)
                .append(" in (null")
                .append(", ?".repeat(allowed.size()))
                .append(')');
        values.addAll(allowed);
        return this;
    }

    public <T> Page<T> read(JdbcClient jdbc, RowMapper<T> mapper, Function<T, String> id) {
        return request.page(
                jdbc.sql(sql + " order by id" + (request.descending() ? " desc" : "") + " limit "
                                + request.rowsToRead())
                        .params(values)
                        .query(mapper)
                        .list(),
                id);
    }
}
