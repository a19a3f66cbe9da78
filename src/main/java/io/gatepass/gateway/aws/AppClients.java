package io.gatepass.gateway.aws;

import static java.util.Objects.requireNonNull;

import io.gatepass.common.Secret;
import io.gatepass.gateway.Access;
import io.gatepass.gateway.CredentialSpec;
import io.gatepass.gateway.IssuedCredential;
import io.gatepass.outside.Fault;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.cognitoidentityprovider.model.UserPoolClientType;

/** Issues and revokes Cognito app clients. They take no tags, so the credential's unique name alone marks one as ours. */
final class AppClients {
    private static final String POOL_ID = "userPoolId";
    private static final String CLIENT_ID = "clientId";

    /** How long a listing may take to show a client whose reply was lost. */
    private static final Duration LISTING_LAG = Duration.ofSeconds(5);

    private final PoolClients clients;
    private final CognitoSettings settings;
    private final Clock clock;
    private final Map<String, Instant> inDoubtUntil = new ConcurrentHashMap<>();

    AppClients(PoolClients clients, CognitoSettings settings, Clock clock) {
        this.clients = clients;
        this.settings = settings;
        this.clock = clock;
    }

    /** @param added those of the credential's accesses that it did not carry before */
    IssuedCredential issue(CredentialSpec credential, List<Access> added) {
        String recorded = credential.reference().get(CLIENT_ID);
        if (recorded != null) {
            return reissue(credential, recorded, added);
        }
        String pool = pools(added)
                .findFirst()
                .orElseThrow(() -> Fault.refusal(
                        AwsFault.AWS_POOL_NOT_FOUND, "No API of this credential names a Cognito user pool."));
        requireAllIn(pool, added);
        Set<String> scopes = scopes(added);
        List<String> earlier = madeFor(credential, pool);
        earlier.stream().skip(1).forEach(twin -> clients.delete(pool, twin));
        Optional<UserPoolClientType> adopted = earlier.stream().findFirst().flatMap(id -> clients.read(pool, id));
        adopted.ifPresent(found -> clients.setScopes(found, scopes));
        UserPoolClientType client = adopted.orElseGet(() -> create(pool, credential.name(), scopes));
        if (client.clientSecret() == null) {
            clients.delete(pool, client.clientId());
            throw Fault.delay(
                    AwsFault.AWS_UNEXPECTED_REPLY,
                    "Cognito did not tell the secret of app client " + client.clientId() + ", so it is replaced.");
        }
        return issued(pool, client.clientId(), new Secret(client.clientSecret()));
    }

    /** It looks by name as well, for a client that was made but never recorded. */
    void revoke(CredentialSpec credential) {
        String recorded = credential.reference().get(CLIENT_ID);
        if (recorded != null) {
            clients.delete(poolOf(credential), recorded);
        }
        Stream<String> pools = recorded != null ? Stream.of(poolOf(credential)) : pools(credential.opens());
        pools.forEach(pool -> madeFor(credential, pool).forEach(id -> clients.delete(pool, id)));
    }

    /** A client or scope that someone deleted stands in the way of a new access only, never of ending one. */
    private IssuedCredential reissue(CredentialSpec credential, String id, List<Access> added) {
        String pool = poolOf(credential);
        requireAllIn(pool, added);
        UserPoolClientType client = clients.read(pool, id).orElse(null);
        if (client != null) {
            Set<String> scopes = scopes(credential.opens());
            scopes.retainAll(client.allowedOAuthScopes());
            scopes.addAll(scopes(added));
            clients.setScopes(client, scopes);
        } else if (!scopes(added).isEmpty()) {
            throw Fault.refusal(
                    AwsFault.AWS_CLIENT_GONE, "App client " + id + " no longer exists in user pool " + pool + ".");
        }
        return issued(pool, id, null);
    }

    private UserPoolClientType create(String pool, String name, Set<String> scopes) {
        try {
            return clients.create(pool, name, scopes);
        } catch (Fault fault) {
            if (fault.kind() == Fault.Kind.OUTAGE) {
                inDoubtUntil.put(name, clock.instant().plus(LISTING_LAG));
            }
            throw fault;
        }
    }

    private List<String> madeFor(CredentialSpec credential, String pool) {
        Instant now = clock.instant();
        List<String> ids = clients.named(pool, credential.name());
        inDoubtUntil.values().removeIf(until -> !until.isAfter(now));
        if (!ids.isEmpty()) {
            inDoubtUntil.remove(credential.name());
        } else if (inDoubtUntil.containsKey(credential.name())) {
            throw Fault.delay(
                            AwsFault.AWS_CONFLICT,
                            "Waiting to see whether Cognito made app client " + credential.name() + ".")
                    .retryAfter(LISTING_LAG);
        }
        return ids;
    }

    private void requireAllIn(String pool, List<Access> accesses) {
        pools(accesses).filter(other -> !other.equals(pool)).findFirst().ifPresent(other -> {
            throw Fault.refusal(
                    AwsFault.AWS_CREDENTIAL_UNFIT,
                    "One app client cannot serve both user pool " + pool + " and user pool " + other + ".");
        });
    }

    private Stream<String> pools(List<Access> accesses) {
        return settings.poolId() != null
                ? Stream.of(settings.poolId())
                : accesses.stream()
                        .flatMap(access ->
                                Stream.ofNullable(access.security().details().get(StageNeeds.POOL)))
                        .distinct();
    }

    private Set<String> scopes(List<Access> accesses) {
        return accesses.stream()
                .flatMap(access ->
                        (settings.scopes().isEmpty() ? access.security().scopes() : settings.scopes()).stream())
                .collect(Collectors.toCollection(TreeSet::new));
    }

    private static String poolOf(CredentialSpec credential) {
        return requireNonNull(credential.reference().get(POOL_ID), "A client is recorded with its pool");
    }

    private static IssuedCredential issued(String pool, String id, @Nullable Secret secret) {
        return new IssuedCredential(Map.of(POOL_ID, pool, CLIENT_ID, id), null, id, secret);
    }
}
