package io.gatepass.identity;

import io.gatepass.common.Hashes;
import io.gatepass.common.Ids;
import io.gatepass.common.Secret;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** Who is signed in to the console. A sign-in is a row under the hash of its cookie, so every instance knows it. */
@Component
public final class SignIns {
    private static final Logger LOG = LoggerFactory.getLogger(SignIns.class);

    private final JdbcClient jdbc;
    private final Tokens tokens;
    private final AdminToken adminToken;
    private final Duration lifetime;
    private final Clock clock;

    SignIns(JdbcClient jdbc, Tokens tokens, AdminToken adminToken, SignInSettings settings, Clock clock) {
        this.jdbc = jdbc;
        this.tokens = tokens;
        this.adminToken = adminToken;
        this.lifetime = settings.lifetime();
        this.clock = clock;
    }

    /** The secret of a new sign-in, which ends with the token. Empty when the token is not valid. */
    public Optional<Secret> withToken(String token) {
        if (adminToken.matches(token)) {
            Secret secret = newSecret();
            return Optional.of(begin(secret, AdminToken.CALLER, null, adminToken.proof(secret)));
        }
        return tokens.find(token).map(found -> begin(newSecret(), found.caller(), found.id(), null));
    }

    /** The secret of a new sign-in for someone whom the identity provider has vouched for. */
    public Secret as(Caller caller) {
        return begin(newSecret(), caller, null, null);
    }

    public Optional<Caller> caller(Secret secret) {
        return jdbc.sql(
                        "select * from sign_ins where id = ? and expires_at > ? and (admin_proof is null or admin_proof = ?)")
                .params(Hashes.hex(secret.value()), clock.millis(), adminToken.proof(secret))
                .query((row, number) ->
                        new Caller(row.getString("name"), row.getString("email"), Role.valueOf(row.getString("role"))))
                .optional();
    }

    public void end(Secret secret) {
        jdbc.sql("delete from sign_ins where id = ?")
                .param(Hashes.hex(secret.value()))
                .update();
    }

    public static Secret newSecret() {
        return new Secret(Ids.random(40));
    }

    private Secret begin(Secret secret, Caller caller, @Nullable String tokenId, @Nullable String adminProof) {
        jdbc.sql("delete from sign_ins where expires_at <= ?")
                .param(clock.millis())
                .update();
        jdbc.sql("insert into sign_ins values (?, ?, ?, ?, ?, ?, ?)")
                .params(
                        Hashes.hex(secret.value()),
                        caller.name(),
                        caller.email(),
                        caller.role().name(),
                        tokenId,
                        adminProof,
                        clock.millis() + lifetime.toMillis())
                .update();
        LOG.info(
                "{} signed in to the console with the role {}",
                caller.name(),
                caller.role().word());
        return secret;
    }
}
