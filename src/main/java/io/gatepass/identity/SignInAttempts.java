package io.gatepass.identity;

import java.time.Clock;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** Limits how often one address may try a wrong token, on all instances together. */
@Component
public final class SignInAttempts {
    private static final Logger LOG = LoggerFactory.getLogger(SignInAttempts.class);
    private static final int ALLOWED = 10;
    private static final Duration WINDOW = Duration.ofMinutes(5);

    private final JdbcClient jdbc;
    private final Clock clock;

    SignInAttempts(JdbcClient jdbc, Clock clock) {
        this.jdbc = jdbc;
        this.clock = clock;
    }

    /** Counts an attempt as failed before it is made, so that many at once gain nothing. Returns how long to wait, or zero. */
    public Duration begin(String address) {
        long now = clock.millis();
        jdbc.sql("delete from sign_in_attempts where ends_at <= ?").param(now).update();
        return jdbc.sql(
                        "insert into sign_in_attempts values (?, 1, ?) on conflict (address) do update set failed = sign_in_attempts.failed + 1 returning *")
                .params(address, now + WINDOW.toMillis())
                .query((row, number) -> {
                    if (row.getInt("failed") == ALLOWED + 1) {
                        LOG.warn(
                                "{} has tried {} wrong tokens and must wait. If that address is a proxy, name it in GATEPASS_TRUSTEDPROXIES.",
                                address,
                                ALLOWED);
                    }
                    return Duration.ofMillis(row.getInt("failed") > ALLOWED ? row.getLong("ends_at") - now : 0);
                })
                .single();
    }

    /** Takes back this attempt alone, so that a valid token buys no further guesses. */
    public void succeeded(String address) {
        jdbc.sql("update sign_in_attempts set failed = failed - 1 where address = ?")
                .param(address)
                .update();
    }
}
