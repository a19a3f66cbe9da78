package io.gatepass.common;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.jdbc.UncategorizedSQLException;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.SQLiteException;

class StoreTroubleTest {
    @ParameterizedTest
    @CsvSource({
        "08006,AWAY",
        "53300,AWAY",
        "57P01,AWAY",
        "57P03,AWAY",
        "25P03,AWAY",
        "53100,DISK",
        "25006,READ_ONLY",
        "23505,",
        "42601,",
        ","
    })
    void sortsTheStatesOfPostgresql(String state, StoreTrouble wanted) {
        assertThat(sorted(new SQLException("failed", state))).isEqualTo(wanted);
    }

    @ParameterizedTest
    @CsvSource({
        "SQLITE_FULL,DISK",
        "SQLITE_IOERR_WRITE,DISK",
        "SQLITE_READONLY,READ_ONLY",
        "SQLITE_BUSY,AWAY",
        "SQLITE_CONSTRAINT_UNIQUE,"
    })
    void sortsTheCodesOfSqlite(SQLiteErrorCode code, StoreTrouble wanted) {
        assertThat(sorted(new SQLiteException("failed", code))).isEqualTo(wanted);
    }

    private static StoreTrouble sorted(SQLException error) {
        return StoreTrouble.of(new UncategorizedSQLException("task", "sql", error))
                .orElse(null);
    }
}
