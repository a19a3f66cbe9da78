package io.gatepass.catalog.central;

import io.gatepass.common.Secret;
import io.gatepass.settings.Settings;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Who Gatepass signs in as. The files are read at each sign-in, so a key can be replaced without a restart.
 *
 * @param realm the address of the realm, which is also the assertion's audience
 * @param privateKeyData stands in for a file that is missing, as the public key's data does
 */
record ServiceAccount(
        String clientId,
        URI realm,
        Duration timeout,
        Path privateKey,
        @Nullable Secret privateKeyData,
        Path publicKey,
        @Nullable Secret publicKeyData,
        @Nullable Path passwordFile) {
    static final String PRIVATE_KEY = "CENTRAL_AUTH_PRIVATEKEY";
    static final String PUBLIC_KEY = "CENTRAL_AUTH_PUBLICKEY";
    static final String PASSWORD = "CENTRAL_AUTH_KEYPASSWORD";

    static ServiceAccount from(Settings in, URI login) {
        String realm = in.parsed(
                "CENTRAL_AUTH_REALM",
                "Broker",
                "a realm's name",
                text -> Optional.of(text).filter(name -> name.matches("\\w[\\w.-]*")));
        var account = new ServiceAccount(
                in.required("CENTRAL_AUTH_CLIENTID", "the client id of a service account"),
                URI.create(login + "/realms/" + realm),
                in.duration("CENTRAL_AUTH_TIMEOUT", "10s"),
                in.path(PRIVATE_KEY, "/etc/private_key.pem"),
                in.secret(PRIVATE_KEY + "_DATA"),
                in.path(PUBLIC_KEY, "/etc/public_key"),
                in.secret(PUBLIC_KEY + "_DATA"),
                in.optional(PASSWORD) == null ? null : in.path(PASSWORD, ""));
        in.conceal(PASSWORD);
        if (account.privateKey().toString().contains("PRIVATE KEY")) {
            in.conceal(PRIVATE_KEY);
            in.problem(
                    PRIVATE_KEY,
                    "holds a key instead of a path. Put the key in " + PRIVATE_KEY + "_DATA, or name its file.");
        }
        return account;
    }
}
