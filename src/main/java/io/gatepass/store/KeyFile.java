package io.gatepass.store;

import io.gatepass.common.Secret;
import java.nio.file.Path;
import java.util.Optional;

/** The secret key in the data folder. Its successor is on disk before the database needs it, so no crash loses the key in force. */
record KeyFile(DataFolder folder) {
    static final String NAME = "secret.key";
    static final String NEXT = NAME + ".next";

    Path path() {
        return folder.resolve(NAME);
    }

    Optional<Secret> current() {
        return read(NAME);
    }

    /** The key of a replacement that has not ended. */
    Optional<Secret> next() {
        return read(NEXT);
    }

    void prepare(Secret key) {
        folder.write(NEXT, key.value());
    }

    void promote() {
        folder.rename(NEXT, NAME);
    }

    private Optional<Secret> read(String name) {
        return folder.find(name).filter(Vault::isKey);
    }
}
