package io.gatepass.store;

import io.gatepass.common.Text;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.Collectors;

/** Streams one table from SQLite into its empty twin on PostgreSQL, within the target's transaction. */
record TableCopy(Connection source, Connection target, String table) {
    private static final int BATCH_ROWS = 1000;
    private static final int BATCH_BYTES = 4 << 20;

    /** Returns the number of rows, which is the same on both sides. */
    long run() throws SQLException {
        List<Tables.Column> columns = Tables.columns(target, table);
        insert(columns);
        for (Tables.Column column : columns) {
            if (column.generated()) {
                continueSequence(column.name());
            }
        }
        long rows = count(source);
        long copied = count(target);
        if (copied != rows) {
            throw new SQLException(copied + " of the " + rows + " rows of " + table + " arrived");
        }
        return rows;
    }

    private void insert(List<Tables.Column> columns) throws SQLException {
        String names =
                columns.stream().map(column -> Tables.quoted(column.name())).collect(Collectors.joining(", "));
        try (var select = source.createStatement();
                ResultSet row = select.executeQuery("select " + names + " from " + Tables.quoted(table));
                PreparedStatement insert = target.prepareStatement("insert into " + Tables.quoted(table) + " (" + names
                        + ") values (?" + ", ?".repeat(columns.size() - 1) + ")")) {
            int rows = 0;
            long bytes = 0;
            while (row.next()) {
                for (int index = 1; index <= columns.size(); index++) {
                    Tables.Column column = columns.get(index - 1);
                    Object value = row.getObject(index) == null ? null : value(row, index, column);
                    insert.setObject(index, value);
                    bytes += value instanceof String text
                            ? text.length()
                            : value instanceof byte[] data ? data.length : 0;
                }
                insert.addBatch();
                if (++rows == BATCH_ROWS || bytes >= BATCH_BYTES) {
                    insert.executeBatch();
                    rows = 0;
                    bytes = 0;
                }
            }
            insert.executeBatch();
        }
    }

    /** SQLite keeps truth values and times as numbers. */
    private Object value(ResultSet row, int index, Tables.Column column) throws SQLException {
        Object value = switch (column.type()) {
            case Types.BIT, Types.BOOLEAN -> row.getBoolean(index);
            case Types.TIMESTAMP, Types.TIMESTAMP_WITH_TIMEZONE ->
                row.getTimestamp(index).toInstant().atOffset(ZoneOffset.UTC);
            default -> row.getObject(index);
        };
        if (value instanceof String text && text.indexOf('\0') >= 0) {
            throw new SQLException(
                    table + "." + column.name() + " holds a NUL character, which PostgreSQL cannot store, in the row "
                            + Text.line(row.getString(1), 60));
        }
        return value;
    }

    private void continueSequence(String column) throws SQLException {
        try (PreparedStatement next =
                target.prepareStatement("select setval(pg_get_serial_sequence(?, ?), coalesce(max("
                        + Tables.quoted(column) + "), 0) + 1, false) from " + Tables.quoted(table))) {
            next.setString(1, Tables.quoted(table));
            next.setString(2, column);
            next.execute();
        }
    }

    private long count(Connection connection) throws SQLException {
        try (var statement = connection.createStatement();
                ResultSet count = statement.executeQuery("select count(*) from " + Tables.quoted(table))) {
            count.next();
            return count.getLong(1);
        }
    }
}
