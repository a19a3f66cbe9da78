package io.gatepass.store;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import io.gatepass.common.Ids;
import io.gatepass.common.Secret;
import io.gatepass.common.StartupFailure;
import io.gatepass.common.Text;
import java.io.File;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.sqlite.SQLiteConfig;

/** An open database at the current schema, whose secrets the configured key is known to open. */
final class Database implements AutoCloseable {
    /** How PostgreSQL lists our connections. */
    static final String APPLICATION = "gatepass";

    private static final String FILE = "gatepass.db";

    private static final int POSTGRESQL_CONNECTIONS = 16;

    final HikariDataSource pool;
    final Vault vault;
    final String installationId;

    Database(StoreSettings settings, DataFolder folder) {
        requireNotMoved(settings, folder);
        pool = connect(settings, folder);
        try {
            claim(settings, folder, pool);
            Optional<KeyCheck> before = KeyCheck.read(pool);
            Secret key = key(settings, folder, before.isPresent());
            before.ifPresent(check -> requireKey(check, key, folder));
            vault = new Vault(key);
            migrate(settings, pool);
            JdbcClient jdbc = JdbcClient.create(pool);
            jdbc.sql("insert into installation values (1, ?, ?) on conflict do nothing")
                    .params(Ids.random(8), KeyCheck.under(vault).sealed())
                    .update();
            requireKey(KeyCheck.read(pool).orElseThrow(), key, folder);
            installationId =
                    jdbc.sql("select id from installation").query(String.class).single();
        } catch (RuntimeException e) {
            pool.close();
            throw e instanceof StartupFailure ? e : foreign(settings, e);
        }
    }

    /** Tries the connection and the key, also beside a running daemon. It makes no database and migrates none. */
    static void check(StoreSettings settings) {
        var folder = new DataFolder(settings.dataDir());
        requireNotMoved(settings, folder);
        if (!settings.dialect().isShared() && !sqliteFile(settings, folder).exists()) {
            folder.requireWritable();
            return;
        }
        try (HikariDataSource pool = connect(settings, folder)) {
            KeyCheck.read(pool).ifPresent(check -> requireKey(check, key(settings, folder, true), folder));
        }
    }

    PoolErrors errors() {
        return (PoolErrors) pool.getExceptionOverride();
    }

    @Override
    public void close() {
        pool.close();
    }

    /** Keeps other processes off a SQLite database until the folder is closed. */
    static void claim(StoreSettings settings, DataFolder folder, DataSource pool) {
        if (!settings.dialect().isShared()) {
            folder.claim(JdbcClient.create(pool)
                    .sql("select file from pragma_database_list where name = 'main'")
                    .query(String.class)
                    .single());
        }
    }

    static void migrate(StoreSettings settings, DataSource pool) {
        try {
            Flyway.configure()
                    // A lock in a transaction would sit idle beside a long migration, and be ended for that.
                    .configuration(Map.of("flyway.postgresql.transactional.lock", "false"))
                    .dataSource(pool)
                    .placeholders(settings.dialect().types())
                    .ignoreMigrationPatterns(new String[0])
                    .load()
                    .migrate();
        } catch (RuntimeException e) {
            throw foreign(settings, e);
        }
    }

    /** For a command that must not make a database where there is none. */
    static void requireFile(StoreSettings settings, DataFolder folder) {
        if (settings.url() == null && Files.notExists(folder.resolve(FILE))) {
            throw noInstallation(settings);
        }
    }

    static StartupFailure noInstallation(StoreSettings settings) {
        return new StartupFailure(
                settings.url() == null
                        ? "GATEPASS_DATA_DIR (" + settings.dataDir().toAbsolutePath()
                                + ") holds no installation. Name the folder that Gatepass has run on."
                        : "GATEPASS_DB_URL names a database that holds no installation. Name the one that Gatepass has run on.");
    }

    static void requireKey(KeyCheck check, Secret key, DataFolder folder) {
        if (check.accepts(key)) {
            return;
        }
        throw new KeyFile(folder).next().filter(check::accepts).isPresent()
                ? new StartupFailure(
                        "GATEPASS_DATA_DIR holds a replacement of the secret key that was cut off. Run replace-key again to end it.")
                : wrongKey("is not the key that this database was written with");
    }

    private static File sqliteFile(StoreSettings settings, DataFolder folder) {
        return settings.url() == null
                ? folder.resolve(FILE).toFile()
                : new File(settings.url().value().replaceAll("^jdbc:sqlite:(file:)?|\\?.*", ""));
    }

    private static void requireNotMoved(StoreSettings settings, DataFolder folder) {
        if (!settings.dialect().isShared()) {
            new MovedMark(folder).requireAbsent();
        }
    }

    private static StartupFailure foreign(StoreSettings settings, Exception cause) {
        return unusable(
                settings,
                "cannot be brought to this version's schema",
                cause,
                "Give Gatepass a database of its own, last used by this version or an older one.");
    }

    static Secret key(StoreSettings settings, DataFolder folder, boolean used) {
        if (settings.secretKey() != null) {
            return settings.secretKey();
        }
        if (used && Files.notExists(folder.resolve(KeyFile.NAME))) {
            throw wrongKey("is not set, and the data folder has a database but no " + KeyFile.NAME);
        }
        Secret key = folder.keep(KeyFile.NAME, Vault::newKey);
        if (!Vault.isKey(key)) {
            throw wrongKey("is not set, and " + folder.resolve(KeyFile.NAME) + " does not hold 32 bytes in base64");
        }
        return key;
    }

    private static StartupFailure wrongKey(String trouble) {
        return new StartupFailure("GATEPASS_SECRET_KEY " + trouble + ". Set the original key, or restore "
                + KeyFile.NAME + " from a backup.");
    }

    static HikariDataSource connect(StoreSettings settings, DataFolder folder) {
        return connect(settings, folder, POSTGRESQL_CONNECTIONS);
    }

    /** SQLite gets one connection, whatever the number. */
    static HikariDataSource connect(StoreSettings settings, DataFolder folder, int connections) {
        var config = new HikariConfig();
        config.setPoolName("gatepass");
        config.setExceptionOverride(new PoolErrors());
        config.setJdbcUrl(settings.url() != null ? settings.url().value() : "jdbc:sqlite:" + folder.resolve(FILE));
        if (settings.dialect().isShared()) {
            config.setUsername(settings.username());
            config.setPassword(
                    settings.password() == null ? null : settings.password().value());
            config.setMaximumPoolSize(connections);
            config.setMinimumIdle(Math.min(2, connections));
            config.setConnectionTimeout(Duration.ofSeconds(5).toMillis());
            // An instance that stops in mid-transaction would otherwise keep its rows locked for as long as it is gone.
            config.setConnectionInitSql("set idle_in_transaction_session_timeout = "
                    + Math.max(2000, settings.lease().toMillis() / 2));
            config.setValidationTimeout(Duration.ofSeconds(2).toMillis());
            config.addDataSourceProperty("ApplicationName", APPLICATION);
            config.addDataSourceProperty("socketTimeout", "60");
            config.addDataSourceProperty("logServerErrorDetail", "false");
        } else {
            // SQLite has one writer anyway, and a queue for one connection is quicker than its sleep-and-retry.
            config.setMaximumPoolSize(1);
            config.setMaxLifetime(0);
            config.setDataSourceProperties(sqlite().toProperties());
        }
        try {
            return new HikariDataSource(config);
        } catch (RuntimeException e) {
            throw unusable(
                    settings,
                    "cannot be opened",
                    e,
                    settings.dialect().isShared()
                            ? "Check the address, GATEPASS_DB_USERNAME and GATEPASS_DB_PASSWORD."
                            : "Check that the file is a Gatepass database that this user can write to.");
        }
    }

    private static SQLiteConfig sqlite() {
        var sqlite = new SQLiteConfig();
        sqlite.setJournalMode(SQLiteConfig.JournalMode.WAL);
        sqlite.setSynchronous(SQLiteConfig.SynchronousMode.FULL);
        sqlite.setPragma(SQLiteConfig.Pragma.SECURE_DELETE, "true");
        sqlite.setGetGeneratedKeys(false);
        sqlite.enforceForeignKeys(true);
        sqlite.setBusyTimeout(10_000);
        return sqlite;
    }

    private static StartupFailure unusable(StoreSettings settings, String trouble, Exception cause, String remedy) {
        Secret url = settings.url();
        String reason = url == null ? Text.cause(cause) : Text.cause(cause).replace(url.value(), Secret.MASK);
        return new StartupFailure((url == null ? "GATEPASS_DATA_DIR holds" : "GATEPASS_DB_URL names")
                + " a database that " + trouble + " (" + reason + "). " + remedy);
    }
}
