package io.gatepass.identity.oidc;

import static java.util.Objects.requireNonNullElse;

import io.gatepass.common.Secret;
import io.gatepass.outside.Checkable;
import io.gatepass.outside.OutsideSystems;
import io.gatepass.settings.HttpSettings;
import io.gatepass.settings.Settings;
import io.gatepass.settings.SettingsGroup;
import java.net.URI;
import java.time.Clock;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The identity provider, and Gatepass as its client.
 *
 * @param clientSecret null for a public client
 * @param audience what a JWT for the API must be addressed to
 * @param adminClaim null when single sign-on makes nobody an admin
 */
@SettingsGroup
public record OidcSettings(
        URI issuer,
        String clientId,
        @Nullable Secret clientSecret,
        String audience,
        String scopes,
        @Nullable AdminClaim adminClaim,
        HttpSettings http)
        implements Checkable {
    static final String NAME = "oidc";

    private static final String PREFIX = "GATEPASS_OIDC_";

    static @Nullable OidcSettings from(Settings all) {
        URI issuer = all.secureUrl(PREFIX + "ISSUER");
        Settings in = all.when(all.isSet(PREFIX + "ISSUER"), "GATEPASS_OIDC_ISSUER is not set");
        String clientId = in.required(PREFIX + "CLIENTID", "the id of Gatepass's client at the identity provider");
        Secret secret = in.secret(PREFIX + "CLIENTSECRET");
        String audience = requireNonNullElse(in.optional(PREFIX + "AUDIENCE"), clientId);
        String scopes = Stream.concat(
                        Stream.of("openid"),
                        Arrays.stream(in.text(PREFIX + "SCOPES", "openid email profile")
                                .split("[\\s,]+", -1)))
                .distinct()
                .collect(Collectors.joining(" "));
        String claim = in.optional(PREFIX + "ADMINCLAIM");
        AdminClaim admin = claim == null ? null : AdminClaim.parse(claim).orElse(null);
        if (claim != null && admin == null) {
            in.problem(PREFIX + "ADMINCLAIM", "is not a claim with a value. Write it like groups=api-admins");
        }
        HttpSettings http = HttpSettings.from(in, PREFIX, "10s");
        return issuer == null ? null : new OidcSettings(issuer, clientId, secret, audience, scopes, admin, http);
    }

    @Override
    public String checkName() {
        return NAME;
    }

    @Override
    public void check(OutsideSystems systems, Clock clock) {
        new Provider(this, systems).describe();
    }
}
