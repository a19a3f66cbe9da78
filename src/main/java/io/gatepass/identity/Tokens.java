package io.gatepass.identity;

import io.gatepass.common.Actor;
import io.gatepass.common.Hashes;
import io.gatepass.common.Ids;
import io.gatepass.common.Page;
import io.gatepass.common.PageRequest;
import io.gatepass.common.Refusal;
import io.gatepass.common.Secret;
import io.gatepass.store.Listing;
import io.gatepass.store.Rows;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Instant;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** Access tokens, which are stored as hashes and so can be seen only when they are made. */
@Component
public final class Tokens {
    private static final Logger LOG = LoggerFactory.getLogger(Tokens.class);

    private final JdbcClient jdbc;
    private final AdminToken adminToken;
    private final Clock clock;

    Tokens(JdbcClient jdbc, AdminToken adminToken, Clock clock) {
        this.jdbc = jdbc;
        this.adminToken = adminToken;
        this.clock = clock;
    }

    /** What is known about a token. */
    public record Token(String id, String email, Role role, Instant createdAt) {
        Caller caller() {
            return new Caller(email, email, role);
        }
    }

    /** A token that was just made. */
    public record Created(Token token, Secret value) {}

    public Optional<Caller> caller(String presented) {
        return adminToken.matches(presented)
                ? Optional.of(AdminToken.CALLER)
                : find(presented).map(Token::caller);
    }

    Optional<Token> find(String presented) {
        return jdbc.sql("select * from tokens where token_hash = ?")
                .param(Hashes.hex(presented))
                .query(Tokens::token)
                .optional();
    }

    public Created create(String email, Role role, Actor by) {
        var created =
                new Created(new Token(Ids.next(clock), email, role, Instant.ofEpochMilli(clock.millis())), newToken());
        jdbc.sql("insert into tokens values (?, ?, ?, ?, ?)")
                .params(
                        created.token().id(),
                        Hashes.hex(created.value().value()),
                        email,
                        role.name(),
                        created.token().createdAt().toEpochMilli())
                .update();
        LOG.info(
                "Token {} was made for {} with the role {} (by {})",
                created.token().id(),
                email,
                role.word(),
                by.name());
        return created;
    }

    public Page<Token> list(PageRequest page) {
        return new Listing("tokens", page).read(jdbc, Tokens::token, Token::id);
    }

    public void delete(String id, Actor by) {
        if (jdbc.sql("delete from tokens where id = ?").param(id).update() == 0) {
            throw Refusal.notFound("token", id);
        }
        LOG.info("Token {} was deleted (by {})", id, by.name());
    }

    static Secret newToken() {
        return new Secret("gpt_" + Ids.random(40));
    }

    private static Token token(ResultSet row, int number) throws SQLException {
        return new Token(
                row.getString("id"),
                row.getString("email"),
                Role.valueOf(row.getString("role")),
                Rows.instant(row, "created_at"));
    }
}
