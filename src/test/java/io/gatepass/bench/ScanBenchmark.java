package io.gatepass.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.store.Dialect;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.jdbc.core.simple.JdbcClient;

/** One warm process scans a small and a large folder in turn, each time into an empty store. */
class ScanBenchmark {
    private static final double TARGET = 12;
    private static final int LARGE = Integer.getInteger("bench.apis", 10_000);
    private static final int SMALL = LARGE / 10;
    private static final int ROUNDS = 3;

    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource(Dialect.class)
    void timeGrowsWithTheApisAndASecondScanWritesNothing(Dialect dialect) throws Exception {
        LocalInstallation.writeApis(folder.resolve("of" + SMALL), SMALL, "1.0.0");
        LocalInstallation.writeApis(folder.resolve("of" + LARGE), LARGE, "1.0.0");
        try (var gatepass = new LocalInstallation(folder, dialect)) {
            gatepass.start();
            firstScan(gatepass, LARGE);
            List<Long> smallRuns = new ArrayList<>();
            List<Long> largeRuns = new ArrayList<>();
            for (int round = 0; round < ROUNDS; round++) {
                smallRuns.add(firstScan(gatepass, SMALL));
                largeRuns.add(firstScan(gatepass, LARGE));
            }
            double small = Figures.percentile(smallRuns, 0.5);
            double large = Figures.percentile(largeRuns, 0.5);
            double ratio = large / small;
            Figures.print(
                    "Scan on %s: %,d APIs in %.0f ms, %,d in %.0f ms, %.1f times (target: at most %.0f)",
                    dialect, SMALL, small, LARGE, large, ratio, TARGET);

            recordWrites(gatepass);
            long again = gatepass.scan();
            Figures.print(
                    "Second scan on %s: %,d APIs in %d ms, wrote only to %s", dialect, LARGE, again, written(gatepass));
            assertThat(written(gatepass)).containsExactly("scans", "scheduled_tasks");

            LocalInstallation.writeApis(gatepass.apisDir, 1, "1.0.1");
            gatepass.scan();
            assertThat(gatepass.count("writes where name = 'apis'"))
                    .as("rows written for one changed file")
                    .isOne();
            assertThat(ratio).isLessThanOrEqualTo(TARGET);
        }
    }

    private long firstScan(LocalInstallation gatepass, int apis) throws IOException {
        LocalInstallation.await(() -> gatepass.count("scheduled_tasks where picked") == 0);
        for (String statement : gatepass.dialect.isShared()
                ? List.of("truncate apis cascade")
                : List.of("delete from local_api_changes", "delete from definitions", "delete from apis")) {
            gatepass.database.sql(statement).update();
        }
        Files.delete(gatepass.apisDir);
        Files.createSymbolicLink(gatepass.apisDir, folder.resolve("of" + apis));
        long millis = gatepass.scan();
        assertThat(gatepass.count("apis join definitions on api_id = id")).isEqualTo(apis);
        return millis;
    }

    /** From now on, triggers note each row that is inserted, updated or deleted in any table. */
    private static void recordWrites(LocalInstallation gatepass) {
        JdbcClient database = gatepass.database;
        boolean postgres = gatepass.dialect.isShared();
        List<String> tables = database.sql(
                        postgres
                                ? "select tablename from pg_tables where schemaname = 'public'"
                                : "select name from sqlite_schema where type = 'table' and name not like 'sqlite%'")
                .query(String.class)
                .list();
        database.sql("create table writes (name text)").update();
        if (postgres) {
            database.sql("create function note() returns trigger language plpgsql as"
                            + " 'begin insert into writes values (tg_table_name); return null; end'")
                    .update();
        }
        for (String table : tables) {
            String action =
                    postgres ? "execute function note()" : "begin insert into writes values ('" + table + "'); end";
            for (String change : List.of("insert", "update", "delete")) {
                database.sql("create trigger %1$s_%2$s after %2$s on %1$s for each row %3$s"
                                .formatted(table, change, action))
                        .update();
            }
        }
    }

    private static List<String> written(LocalInstallation gatepass) {
        return gatepass.database
                .sql("select distinct name from writes order by name")
                .query(String.class)
                .list();
    }
}
