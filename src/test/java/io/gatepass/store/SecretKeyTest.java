package io.gatepass.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatepass.common.StartupFailure;
import io.gatepass.gateway.Installation;
import io.gatepass.testing.Postgres;
import io.gatepass.testing.RunningGatepass;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A wrong key, and replacing the right one. */
class SecretKeyTest {
    private static final String REPLACE = "replace-key";

    private final RunningGatepass gatepass = new RunningGatepass();
    private final Operator operator = new Operator(gatepass);
    private final String next = Vault.newKey().value();

    @AfterEach
    void stop() {
        gatepass.close();
    }

    @ParameterizedTest
    @EnumSource(Dialect.class)
    void aKeyInAVariableIsReplacedWhollyOrNotAtAll(Dialect dialect) throws SQLException {
        gatepass.with(
                dialect.isShared()
                        ? Postgres.newDatabase()
                        : Map.of(Operator.KEY, Vault.newKey().value()));
        assertThat(operator.isRefused(REPLACE, NewKey.NAME, next)).contains("holds no installation");
        String old = gatepass.variable(Operator.KEY);
        String apiId = gatepass.start().apiId("orders");
        String installation = gatepass.bean(Installation.class).id();
        List<String> ids =
                List.of(gatepass.activate(apiId, "a@example.com"), gatepass.activate(apiId, "b@example.com"));
        assertThat(operator.isRefused(REPLACE, NewKey.NAME, next)).contains("in use by another Gatepass process");
        gatepass.stop();
        var before = operator.content();

        assertThatThrownBy(gatepass.with(Operator.KEY, Vault.newKey().value())::start)
                .isInstanceOf(StartupFailure.class)
                .hasMessageStartingWith("GATEPASS_SECRET_KEY is not the key");
        assertThat(operator.isRefused(REPLACE, NewKey.NAME, next)).contains("GATEPASS_SECRET_KEY is not the key");
        gatepass.with(Operator.KEY, old);
        assertThat(operator.isRefused(REPLACE)).contains(NewKey.NAME + " is not set");
        assertThat(operator.isRefused(REPLACE, NewKey.NAME, "short")).contains("32 bytes");
        String last = " where id = (select max(id) from credentials)";
        String intact = operator.sql()
                .sql("select secret from credentials" + last)
                .query(String.class)
                .single();
        operator.sql().sql("update credentials set secret = 'damaged!?'" + last).update();
        assertThat(operator.isRefused(REPLACE, NewKey.NAME, next)).contains("damaged secret");
        operator.sql()
                .sql("update credentials set secret = ?" + last)
                .param(intact)
                .update();
        assertThat(operator.content()).isEqualTo(before);

        assertThat(operator.succeeds(REPLACE, NewKey.NAME, next))
                .contains("anew: 2")
                .doesNotContain(next, old);
        assertThat(operator.succeeds(REPLACE, NewKey.NAME, next)).contains("already has the new key");

        assertThat(operator.isRefused("check")).contains("GATEPASS_SECRET_KEY is not the key");
        gatepass.with(Operator.KEY, next).start();
        assertThat(gatepass.bean(Installation.class).id()).isEqualTo(installation);
        assertThat(ids).map(operator::reveal).map(operator::validate).containsExactly(200, 200);
    }

    @Test
    void aKeyInTheFolderIsReplacedWhereverAnEarlierRunWasCutOff() throws IOException {
        String id = gatepass.activate(gatepass.start().apiId("orders"), "a@example.com");
        gatepass.stop();
        Path file = gatepass.dataDir().resolve(KeyFile.NAME);
        Path successor = gatepass.dataDir().resolve(KeyFile.NEXT);
        String first = Files.readString(file);
        assertThatThrownBy(gatepass.with(Operator.KEY, next)::start)
                .as("the variable wins over the file")
                .isInstanceOf(StartupFailure.class)
                .hasMessageStartingWith("GATEPASS_SECRET_KEY is not the key");
        gatepass.with(Operator.KEY, null);

        // Cut off before the commit: the successor is on disk, and the database does not know it.
        Files.writeString(successor, Vault.newKey().value());
        operator.succeeds("check");
        assertThat(operator.succeeds(REPLACE)).contains("anew: 1", file.toString());
        String second = Files.readString(file);
        assertThat(second).isNotEqualTo(first);

        // Cut off after the commit: the file still holds the old key.
        Files.move(file, successor);
        Files.writeString(file, first);
        assertThatThrownBy(gatepass::start).hasMessageContaining("Run replace-key again");
        operator.succeeds(REPLACE);
        assertThat(file).hasContent(second);

        operator.succeeds(REPLACE, NewKey.NAME, next);
        assertThat(operator.succeeds(REPLACE, NewKey.NAME, next)).contains("already has the new key");
        assertThat(file).hasContent(next);
        assertThat(successor).doesNotExist();
        gatepass.start();
        assertThat(operator.validate(operator.reveal(id))).isEqualTo(200);
    }
}
