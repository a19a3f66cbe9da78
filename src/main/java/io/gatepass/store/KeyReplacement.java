package io.gatepass.store;

import static java.util.Objects.requireNonNull;

import com.zaxxer.hikari.HikariDataSource;
import io.gatepass.common.Secret;
import io.gatepass.common.StartupFailure;
import io.gatepass.common.Text;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.transaction.TransactionException;

/** Puts all that is sealed under a new secret key, in one transaction. Running it again ends a run that was cut off. */
public final class KeyReplacement {
    /** Every column that holds {@link Vault#seal}ed text, with the column that is its context. */
    private static final List<Sealed> SEALED = List.of(new Sealed("credentials", "secret", "id"));

    private static final int BATCH = 500;
    private static final int LOOKS_FOR_INSTANCES = 10;

    private final StoreSettings settings;
    private final @Nullable Secret wanted;
    private final DataFolder folder;
    private final KeyFile file;

    public KeyReplacement(StoreSettings settings, NewKey key) {
        this.settings = settings;
        this.wanted = key.value();
        this.folder = new DataFolder(settings.dataDir());
        this.file = new KeyFile(folder);
    }

    private record Sealed(String table, String column, String context) {}

    /** Returns what to tell the operator. */
    public List<String> run() throws IOException {
        if (wanted == null ? settings.secretKey() != null : !Vault.isKey(wanted)) {
            throw new StartupFailure(NewKey.NAME + (wanted == null ? " is not set" : " is not 32 bytes in base64")
                    + ". Make one with: openssl rand -base64 32");
        }
        Database.requireFile(settings, folder);
        try (folder) {
            if (!settings.dialect().isShared()) {
                folder.open();
            }
            try (HikariDataSource pool = Database.connect(settings, folder, 1)) {
                Database.claim(settings, folder, pool);
                return settings.secretKey() == null
                        ? inFolder(pool)
                        : inVariable(pool, settings.secretKey(), requireNonNull(wanted));
            } catch (DataAccessException | TransactionException e) {
                throw new StartupFailure("The database failed (" + Text.cause(e)
                        + "). Keep both keys, and run replace-key again with the same settings.");
            }
        }
    }

    private List<String> inVariable(DataSource pool, Secret old, Secret next) {
        return List.of(
                check(pool).accepts(next) ? "The database already has the new key." : reseal(pool, old, next),
                "Set GATEPASS_SECRET_KEY to the new key for every instance, and unset " + NewKey.NAME + ".");
    }

    private List<String> inFolder(DataSource pool) {
        KeyCheck check = check(pool);
        boolean cutOff = file.next().filter(check::accepts).isPresent();
        if (cutOff) {
            file.promote();
        }
        String place = "The new key is in " + file.path() + ". Back it up.";
        Secret old = Database.key(settings, folder, true);
        Database.requireKey(check, old, folder);
        if (wanted == null ? cutOff : wanted.equals(old)) {
            return List.of("The database already has the new key.", place);
        }
        Secret next = wanted == null ? Vault.newKey() : wanted;
        file.prepare(next);
        String done = reseal(pool, old, next);
        file.promote();
        return List.of(done, place);
    }

    private KeyCheck check(DataSource pool) {
        return KeyCheck.read(pool).orElseThrow(() -> Database.noInstallation(settings));
    }

    private String reseal(DataSource pool, Secret old, Secret next) {
        JdbcClient jdbc = JdbcClient.create(pool);
        var from = new Vault(old);
        var to = new Vault(next);
        int secrets = new Transactions(new DataSourceTransactionManager(pool)).call(() -> {
            if (settings.dialect().isShared()) {
                requireAlone(jdbc);
            }
            Database.requireKey(check(pool), old, folder);
            jdbc.sql("update installation set key_check = ?")
                    .param(KeyCheck.under(to).sealed())
                    .update();
            return SEALED.stream()
                    .mapToInt(place -> reseal(jdbc, place, from, to))
                    .sum();
        });
        return "Replaced the key. Waiting secrets encrypted anew: " + secrets
                + ". Approval links that were sent before no longer work.";
    }

    private static int reseal(JdbcClient jdbc, Sealed place, Vault from, Vault to) {
        int count = 0;
        String after = "";
        while (true) {
            List<Map.Entry<String, String>> rows = jdbc.sql("select " + place.context() + ", " + place.column()
                            + " from " + place.table() + " where " + place.column() + " is not null and "
                            + place.context() + " > ? order by 1 limit " + BATCH)
                    .param(after)
                    .query((row, number) -> Map.entry(row.getString(1), row.getString(2)))
                    .list();
            if (rows.isEmpty()) {
                return count;
            }
            for (Map.Entry<String, String> row : rows) {
                String context = row.getKey();
                String text = from.open(row.getValue(), context)
                        .orElseThrow(() -> new StartupFailure("The row " + context + " of " + place.table()
                                + " holds a damaged secret, so the key stays as it was. Restore a backup, or set that row's "
                                + place.column() + " to null."));
                jdbc.sql("update " + place.table() + " set " + place.column() + " = ? where " + place.context()
                                + " = ?")
                        .params(to.seal(text, context), context)
                        .update();
                after = context;
            }
            count += rows.size();
        }
    }

    /** The lock makes an instance that starts from now on wait, and then find that its key is the old one. */
    private static void requireAlone(JdbcClient jdbc) {
        jdbc.sql("lock table installation").update();
        for (int look = 0; look < LOOKS_FOR_INSTANCES; look++) {
            if (jdbc.sql(
                                    "select count(*) from pg_stat_activity where datname = current_database() and pid <> pg_backend_pid()"
                                            + " and application_name in (?, current_setting('application_name'))")
                            .param(Database.APPLICATION)
                            .query(Integer.class)
                            .single()
                    == 0) {
                return;
            }
            // The connections of an instance that has just stopped take a moment to go.
            jdbc.sql("select pg_sleep(0.1), pg_stat_clear_snapshot()").query().listOfRows();
        }
        throw new StartupFailure(
                "GATEPASS_DB_URL names a database that is in use by another Gatepass process. Stop every instance first.");
    }
}
