package io.gatepass.store;

import static java.util.Objects.requireNonNull;

import com.zaxxer.hikari.HikariDataSource;
import io.gatepass.common.StartupFailure;
import io.gatepass.common.Text;
import java.io.IOException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import javax.sql.DataSource;

/** Copies the installation in the data folder into an empty PostgreSQL database: all of it, or nothing. */
public final class CopyToPostgresql {
    private final StoreSettings target;
    private final StoreSettings source;
    private final DataFolder folder;

    public CopyToPostgresql(StoreSettings settings) {
        this.target = settings;
        this.source = settings.inDataFolder();
        this.folder = new DataFolder(settings.dataDir());
    }

    /** Returns what to tell the operator. */
    public List<String> run() throws IOException {
        if (!target.dialect().isShared()) {
            throw new StartupFailure(
                    "GATEPASS_DB_URL does not name a PostgreSQL database. Set it to the one to copy into, like jdbc:postgresql://host:5432/gatepass.");
        }
        Database.requireFile(source, folder);
        try (folder) {
            folder.open();
            requireSourceKey();
            try (var from = new Database(source, folder);
                    HikariDataSource to = Database.connect(target, folder)) {
                if (KeyCheck.read(to).isPresent()) {
                    throw taken();
                }
                Database.migrate(target, to);
                return report(from.installationId, copy(from.pool, to));
            }
        }
    }

    private void requireSourceKey() {
        try (HikariDataSource pool = Database.connect(source, folder, 1)) {
            KeyCheck check = KeyCheck.read(pool).orElseThrow(() -> Database.noInstallation(source));
            var file = new KeyFile(folder);
            if (!check.accepts(requireNonNull(target.secretKey()))) {
                throw new StartupFailure(
                        "GATEPASS_SECRET_KEY is not the key that the data folder was written with. Set it to "
                                + (file.current().filter(check::accepts).isPresent()
                                        ? "the content of " + file.path()
                                        : "the key that Gatepass ran with on SQLite")
                                + "; replace-key can change it afterwards. Likewise, give GATEPASS_ADMIN_TOKEN the token that you use now.");
            }
        }
    }

    private Map<String, Long> copy(DataSource from, DataSource to) {
        boolean marked = false;
        // The pool rolls back what is not committed.
        try (Connection reading = from.getConnection();
                Connection writing = to.getConnection()) {
            writing.setAutoCommit(false);
            List<String> tables = Tables.parentsFirst(reading);
            claim(writing, tables);
            Map<String, Long> rows = new LinkedHashMap<>();
            for (String table : tables) {
                rows.put(table, new TableCopy(reading, writing, table).run());
            }
            // Before the commit, so that no crash leaves two installations that can both start.
            new MovedMark(folder).set();
            marked = true;
            writing.commit();
            return rows;
        } catch (SQLException e) {
            throw new StartupFailure(
                    "The copy failed (" + Text.cause(e) + "). "
                            + (marked
                                    ? "PostgreSQL did not confirm it. If its table installation has a row, the copy is whole. If not, delete "
                                            + MovedMark.FILE + " in the data folder and copy again."
                                    : "PostgreSQL holds no data, and the data folder works as before. Remove the cause and copy again."));
        }
    }

    /** Makes an instance that starts meanwhile wait for the copy, and removes the rows that the migrations put in. */
    private static void claim(Connection target, List<String> tables) throws SQLException {
        try (var statement = target.createStatement()) {
            // PostgreSQL waits while a large table is read and counted.
            statement.execute("set local idle_in_transaction_session_timeout = 0");
            statement.execute("lock table installation");
            try (ResultSet installation = statement.executeQuery("select id from installation")) {
                if (installation.next()) {
                    throw taken();
                }
            }
            statement.execute("truncate " + tables.stream().map(Tables::quoted).collect(Collectors.joining(", ")));
        }
    }

    private static StartupFailure taken() {
        return new StartupFailure(
                "GATEPASS_DB_URL names a database that already holds an installation. Copy into a new, empty database, before any Gatepass has started on it.");
    }

    private List<String> report(String installation, Map<String, Long> rows) {
        List<String> lines = new ArrayList<>();
        rows.forEach((table, count) -> lines.add(String.format(Locale.ROOT, "%9d  %s", count, table)));
        lines.add("Copied the installation " + installation
                + ". Start Gatepass with these settings; it no longer starts on the data folder.");
        folder.find(DataFolder.ADMIN_TOKEN)
                .filter(token -> !token.equals(target.adminToken()))
                .ifPresent(token -> lines.add("GATEPASS_ADMIN_TOKEN differs from "
                        + folder.resolve(DataFolder.ADMIN_TOKEN) + ". Only the variable counts from now on."));
        return lines;
    }
}
