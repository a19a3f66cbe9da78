package io.gatepass.store;

import io.gatepass.common.Secret;
import java.util.Optional;
import javax.sql.DataSource;
import org.springframework.jdbc.core.ConnectionCallback;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.simple.JdbcClient;

/** A known text under the secret key, which tells whether a key is the database's. */
record KeyCheck(String sealed) {
    private static final String TEXT = "key check";

    static KeyCheck under(Vault vault) {
        return new KeyCheck(vault.seal(TEXT, TEXT));
    }

    /** Empty when the database holds no installation. */
    static Optional<KeyCheck> read(DataSource database) {
        boolean hasTable = new JdbcTemplate(database).execute((ConnectionCallback<Boolean>)
                connection -> Tables.names(connection).contains("installation"));
        return hasTable
                ? JdbcClient.create(database)
                        .sql("select key_check from installation")
                        .query(String.class)
                        .optional()
                        .map(KeyCheck::new)
                : Optional.empty();
    }

    boolean accepts(Secret key) {
        return new Vault(key).open(sealed, TEXT).isPresent();
    }
}
