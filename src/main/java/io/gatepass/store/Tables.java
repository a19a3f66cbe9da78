package io.gatepass.store;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/** What a database says about its own tables. */
final class Tables {
    private static final String MIGRATIONS = "flyway_schema_history";

    private Tables() {}

    /** @param type one of {@link java.sql.Types} */
    record Column(String name, int type, boolean generated) {}

    static SortedSet<String> names(Connection connection) throws SQLException {
        SortedSet<String> names = new TreeSet<>();
        try (ResultSet tables =
                connection.getMetaData().getTables(null, connection.getSchema(), "%", new String[] {"TABLE"})) {
            while (tables.next()) {
                names.add(tables.getString("TABLE_NAME"));
            }
        }
        names.remove(MIGRATIONS);
        return names;
    }

    /** Each table comes after those that it refers to. */
    static List<String> parentsFirst(Connection connection) throws SQLException {
        List<String> ordered = new ArrayList<>();
        Set<String> seen = new HashSet<>();
        for (String table : names(connection)) {
            place(connection, table, seen, ordered);
        }
        return ordered;
    }

    static List<Column> columns(Connection connection, String table) throws SQLException {
        List<Column> columns = new ArrayList<>();
        try (var statement = connection.createStatement();
                ResultSet none = statement.executeQuery("select * from " + quoted(table) + " limit 0")) {
            var about = none.getMetaData();
            for (int index = 1; index <= about.getColumnCount(); index++) {
                columns.add(new Column(
                        about.getColumnName(index), about.getColumnType(index), about.isAutoIncrement(index)));
            }
        }
        return columns;
    }

    static String quoted(String name) {
        return '"' + name.replace("\"", "\"\"") + '"';
    }

    private static void place(Connection connection, String table, Set<String> seen, List<String> ordered)
            throws SQLException {
        if (!seen.add(table)) {
            return;
        }
        List<String> parents = new ArrayList<>();
        try (ResultSet keys = connection.getMetaData().getImportedKeys(null, connection.getSchema(), table)) {
            while (keys.next()) {
                parents.add(keys.getString("PKTABLE_NAME"));
            }
        }
        for (String parent : parents) {
            place(connection, parent, seen, ordered);
        }
        ordered.add(table);
    }
}
