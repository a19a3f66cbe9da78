package io.gatepass.catalog;

import io.gatepass.common.Json;
import io.gatepass.store.Dialect;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** What catalogs remember, as JSON under a kind and a key. Writes join the caller's transaction. Store no secret here. */
@Component
public final class CatalogStore {
    private final JdbcClient jdbc;
    private final Dialect dialect;
    private final Clock clock;

    CatalogStore(JdbcClient jdbc, Dialect dialect, Clock clock) {
        this.dialect = dialect;
        this.jdbc = jdbc;
        this.clock = clock;
    }

    /** The kind starts with the catalog's name, as in "central.api". */
    public <T> Shelf<T> shelf(String kind, Class<T> type) {
        return shelf(kind, type, Duration.ZERO);
    }

    /** The same for records that are needed this long after they are finished, however short the retention is. */
    public <T> Shelf<T> shelf(String kind, Class<T> type, Duration needed) {
        return new Shelf<>(kind, type, needed);
    }

    /** The records of one kind. */
    public final class Shelf<T> {
        private final String kind;
        private final Class<T> type;
        private final Duration needed;

        private Shelf(String kind, Class<T> type, Duration needed) {
            this.needed = needed;
            this.kind = kind;
            this.type = type;
        }

        public Optional<T> find(String key) {
            return one(key, "");
        }

        /** The record, which nobody else can change before the caller's transaction ends. */
        public Optional<T> lock(String key) {
            return one(key, dialect.forUpdate());
        }

        private Optional<T> one(String key, String locking) {
            return jdbc.sql("select content from catalog_records where kind = ? and name = ?" + locking)
                    .params(kind, key)
                    .query((row, number) -> Json.read(row.getString(1), type))
                    .optional();
        }

        /** The records that are not finished, by key. */
        public SortedMap<String, T> all() {
            SortedMap<String, T> all = new TreeMap<>();
            jdbc.sql("select name, content from catalog_records where kind = ? and finished_at is null")
                    .param(kind)
                    .query(row -> {
                        all.put(row.getString(1), Json.read(row.getString(2), type));
                    });
            return all;
        }

        /** Stores it unless the key is taken, also by a finished record. Of two callers at once, one gets true. */
        public boolean add(String key, T value) {
            return jdbc.sql("insert into catalog_records (kind, name, content) values (?, ?, ?) on conflict do nothing")
                            .params(kind, key, Json.write(value))
                            .update()
                    == 1;
        }

        public void put(String key, T value) {
            jdbc.sql(
                            "insert into catalog_records (kind, name, content) values (?, ?, ?) on conflict (kind, name) do update set content = excluded.content, finished_at = null")
                    .params(kind, key, Json.write(value))
                    .update();
        }

        /** Keeps it only so that a repeat is recognised, until it is pruned. */
        public void finish(String key) {
            jdbc.sql("update catalog_records set finished_at = ?, needed_until = ? where kind = ? and name = ?")
                    .params(clock.millis(), clock.millis() + needed.toMillis(), kind, key)
                    .update();
        }

        public void delete(String key) {
            jdbc.sql("delete from catalog_records where kind = ? and name = ?")
                    .params(kind, key)
                    .update();
        }
    }
}
