package io.gatepass.credential;

import static java.util.Objects.requireNonNullElse;

import io.gatepass.discovery.Api;
import io.gatepass.gateway.KeyPlacement;
import io.gatepass.gateway.Security;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A credential in the clear, with all that a consumer needs to make the first call.
 *
 * @param keyLocation header or query
 * @param curl shell commands that call the API
 */
public record Handover(
        int generation,
        @Nullable String key,
        @Nullable String keyName,
        @Nullable String keyLocation,
        @Nullable String clientId,
        @Nullable String clientSecret,
        @Nullable String tokenUrl,
        String curl) {

    public static Handover of(Secrets secrets, Api api) {
        Security security = api.security();
        String key = secrets.key() == null ? null : secrets.key().value();
        String clientSecret =
                secrets.clientSecret() == null ? null : secrets.clientSecret().value();
        KeyPlacement placement = key == null
                ? null
                : security.keyPlacements().stream().findFirst().orElse(null);
        var curl = new CurlLine(
                api.endpoints().isEmpty()
                        ? "https://API-ADDRESS"
                        : api.endpoints().get(0));
        if (key != null && placement != null) {
            curl.key(placement, key);
        }
        if (secrets.clientId() != null && clientSecret != null) {
            curl.client(
                    secrets.clientId(),
                    clientSecret,
                    requireNonNullElse(security.tokenUrl(), "https://TOKEN-ADDRESS"),
                    security.scopes());
        }
        return new Handover(
                secrets.generation(),
                key,
                placement == null ? null : placement.name(),
                placement == null ? null : placement.location().name().toLowerCase(Locale.ROOT),
                secrets.clientId(),
                clientSecret,
                secrets.clientId() == null ? null : security.tokenUrl(),
                curl.text());
    }

    @Override
    public String toString() {
        return "generation " + generation;
    }
}
