package io.gatepass.store;

import io.gatepass.common.StartupFailure;
import java.nio.file.Files;

/** Keeps a data folder from being used beside its copy, with which it would do all waiting work twice. */
record MovedMark(DataFolder folder) {
    static final String FILE = "copied-to-postgresql";

    void set() {
        folder.write(FILE, "Gatepass does not start on this folder while this file exists. See docs/database.md.");
    }

    void requireAbsent() {
        if (Files.exists(folder.resolve(FILE))) {
            throw new StartupFailure(
                    "GATEPASS_DATA_DIR has been copied to PostgreSQL, and using both would provision twice. Start Gatepass with that"
                            + " GATEPASS_DB_URL. To give up the copy instead, stop every instance on it and delete "
                            + folder.resolve(FILE) + ".");
        }
    }
}
