package io.gatepass.credential;

import io.gatepass.common.Hashes;
import io.gatepass.common.Ids;
import io.gatepass.common.Json;
import io.gatepass.common.Secret;
import io.gatepass.gateway.Access;
import io.gatepass.gateway.CredentialSpec;
import io.gatepass.gateway.CredentialType;
import io.gatepass.gateway.Installation;
import io.gatepass.gateway.IssuedCredential;
import io.gatepass.store.Rows;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** Records each credential before the gateway hears of it, and follows it until it is revoked. */
@Component
public final class Credentials {
    private final JdbcClient jdbc;
    private final SecretStore secrets;
    private final Installation installation;
    private final ApplicationEventPublisher events;
    private final Clock clock;

    Credentials(
            JdbcClient jdbc,
            SecretStore secrets,
            Installation installation,
            ApplicationEventPublisher events,
            Clock clock) {
        this.jdbc = jdbc;
        this.secrets = secrets;
        this.installation = installation;
        this.events = events;
        this.clock = clock;
    }

    /** The holder's credentials that the gateway may have, oldest first. */
    public List<Credential> of(String holderId) {
        return jdbc.sql("select * from credentials where holder_id = ? and status <> 'REVOKED' order by generation, id")
                .param(holderId)
                .query(Credentials::credential)
                .list();
    }

    /** The newest one that works. */
    public Optional<Credential> current(String holderId) {
        return of(holderId).stream()
                .filter(credential -> credential.status() == Credential.Status.LIVE)
                .reduce((older, newer) -> newer);
    }

    /** Records the holder's next generation with a new key to propose. Attempts that were never issued do not count. */
    public Credential prepare(String holderId, String gateway, List<CredentialType> types) {
        String id = Ids.next(clock);
        Secret key = installation.newKey();
        return jdbc.sql("""
                insert into credentials (id, holder_id, gateway, generation, name, types, status, key_hash, reference, secret, revealable, created_at)
                select ?, ?, ?, coalesce(max(generation), 0) + 1, ?, ?, 'PENDING', ?, '{}', ?, false, ?
                from credentials where holder_id = ? and issued_at is not null
                returning *""")
                .params(
                        id,
                        holderId,
                        gateway,
                        installation.prefix() + holderId + "-" + Ids.random(6),
                        Json.write(types))
                .params(
                        Hashes.hex(key.value()),
                        secrets.seal(id, IssuedCredential.apiKey(Map.of(), key)),
                        clock.millis(),
                        holderId)
                .query(Credentials::credential)
                .single();
    }

    /** The credential as the gateway should have it. */
    public CredentialSpec spec(Credential credential, List<Access> opens) {
        Secret proposed =
                credential.status() == Credential.Status.PENDING ? secrets.proposedKey(credential.id()) : null;
        return new CredentialSpec(
                credential.name(),
                credential.holderId(),
                credential.types(),
                proposed,
                credential.keyHash(),
                credential.reference(),
                opens);
    }

    /** The gateway has confirmed a pending credential. Its secrets now wait for delivery and for the reveal. */
    public void issued(Credential credential, IssuedCredential issued) {
        // A shared credential is issued again for each new access, and its reference may then say more.
        jdbc.sql("update credentials set reference = ? where id = ? and status = 'LIVE'")
                .params(Json.write(issued.reference()), credential.id())
                .update();
        jdbc.sql(
                        "update credentials set status = 'LIVE', reference = ?, secret = ?, revealable = true, issued_at = ? where id = ? and status = 'PENDING'")
                .params(
                        Json.write(issued.reference()),
                        secrets.seal(credential.id(), issued),
                        clock.millis(),
                        credential.id())
                .update();
    }

    /** Decides that the credential dies, and erases its secrets. */
    public void doom(Credential credential) {
        int changed = jdbc.sql(
                        "update credentials set status = 'DOOMED', secret = null, revealable = false where id = ? and status in ('PENDING', 'LIVE')")
                .param(credential.id())
                .update();
        if (changed > 0) {
            events.publishEvent(new Credential.Doomed(credential.id()));
        }
    }

    /** The gateway has confirmed that a doomed credential is gone. */
    public void revoked(Credential credential) {
        jdbc.sql("update credentials set status = 'REVOKED', revoked_at = ? where id = ?")
                .params(clock.millis(), credential.id())
                .update();
    }

    private static Credential credential(ResultSet row, int number) throws SQLException {
        return new Credential(
                row.getString("id"),
                row.getString("holder_id"),
                row.getString("gateway"),
                row.getInt("generation"),
                row.getString("name"),
                Json.readList(row.getString("types"), CredentialType.class),
                Credential.Status.valueOf(row.getString("status")),
                row.getString("key_hash"),
                Json.readMap(row.getString("reference")),
                Rows.optionalInstant(row, "issued_at"));
    }
}
