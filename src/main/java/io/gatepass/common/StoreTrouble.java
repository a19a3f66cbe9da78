package io.gatepass.common;

import static java.util.Objects.requireNonNullElse;

import java.sql.SQLException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.TransactionSystemException;
import org.sqlite.SQLiteException;

/** The ways in which Gatepass's own database fails through no fault of the statement. All pass without a restart. */
public enum StoreTrouble {
    AWAY("The database cannot be used.", "Check that it is running, and that GATEPASS_DB_URL leads to it."),
    DISK("The database cannot be written: its disk is full or failing.", "Make room on that disk, or mend it."),
    READ_ONLY(
            "The database cannot be written: it is read-only.",
            "Make it or its disk writable, or have GATEPASS_DB_URL lead to the primary.");

    private static final int SQLITE_BUSY = 5;
    private static final int SQLITE_READONLY = 8;
    private static final int SQLITE_IOERR = 10;
    private static final int SQLITE_FULL = 13;
    private static final int SQLITE_CANTOPEN = 14;

    private final String sentence;
    private final String remedy;

    StoreTrouble(String sentence, String remedy) {
        this.sentence = sentence;
        this.remedy = remedy;
    }

    /** Empty for any other error, such as a broken constraint. */
    public static Optional<StoreTrouble> of(Throwable error) {
        for (Throwable cause = error; cause != null; cause = cause.getCause()) {
            StoreTrouble trouble = cause instanceof SQLException sql ? ofDriver(sql) : null;
            if (trouble != null) {
                return Optional.of(trouble);
            }
            for (Throwable hidden : cause.getSuppressed()) {
                Optional<StoreTrouble> found = of(hidden);
                if (found.isPresent()) {
                    return found;
                }
            }
        }
        // A rollback fails when the transaction or the connection is already lost, and hides the error that lost it.
        if (error instanceof TransactionSystemException failed) {
            return Optional.ofNullable(failed.getApplicationException())
                    .flatMap(StoreTrouble::of)
                    .or(() -> Optional.of(AWAY));
        }
        return Optional.empty();
    }

    /** Names no host and no file, so anybody may be told. */
    public String sentence() {
        return sentence;
    }

    public String remedy() {
        return remedy;
    }

    private static @Nullable StoreTrouble ofDriver(SQLException error) {
        if (error instanceof SQLiteException) {
            return switch (error.getErrorCode()) {
                case SQLITE_FULL, SQLITE_IOERR -> DISK;
                case SQLITE_READONLY -> READ_ONLY;
                case SQLITE_BUSY, SQLITE_CANTOPEN -> AWAY;
                default -> null;
            };
        }
        String state = requireNonNullElse(error.getSQLState(), "");
        return switch (state) {
            case "53100", "58030" -> DISK;
            case "25006" -> READ_ONLY;
            default -> state.matches("(08|53|57)...|25P03") ? AWAY : null;
        };
    }
}
