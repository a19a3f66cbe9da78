package io.gatepass.identity.oidc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.nimbusds.jose.proc.BadJOSEException;
import io.gatepass.common.Emails;
import io.gatepass.common.Hashes;
import io.gatepass.common.Ids;
import io.gatepass.common.Text;
import io.gatepass.identity.Caller;
import io.gatepass.identity.Role;
import io.gatepass.outside.Fault;
import io.gatepass.outside.OutsideSystems;
import java.net.URI;
import java.net.URLEncoder;
import java.time.Clock;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;
import tools.jackson.databind.JsonNode;

/** Turns what the provider vouches for into a caller: the code flow with PKCE for a browser, and a JWT for a program. */
@Component
@ConditionalOnBean(OidcSettings.class)
public final class SingleSignOn {
    private static final Logger LOG = LoggerFactory.getLogger(SingleSignOn.class);

    private final OidcSettings settings;
    private final Provider provider;
    private final Jwts jwts;

    SingleSignOn(OidcSettings settings, OutsideSystems systems, Clock clock) {
        this.settings = settings;
        this.provider = new Provider(settings, systems);
        this.jwts = new Jwts(provider, clock);
    }

    /** What ties the provider's answer to the browser that set out. */
    public record Attempt(String state, String nonce, String verifier) {
        public static Attempt begin() {
            return new Attempt(Ids.random(32), Ids.random(32), Ids.random(64));
        }
    }

    /** Where the browser signs in. */
    public String address(Attempt attempt, String redirect) {
        URI endpoint = jwts.description().authorization();
        String challenge = Base64.getUrlEncoder().withoutPadding().encodeToString(Hashes.sha256(attempt.verifier()));
        return Map.of(
                        "response_type",
                        "code",
                        "client_id",
                        settings.clientId(),
                        "redirect_uri",
                        redirect,
                        "scope",
                        settings.scopes(),
                        "state",
                        attempt.state(),
                        "nonce",
                        attempt.nonce(),
                        "code_challenge",
                        challenge,
                        "code_challenge_method",
                        "S256")
                .entrySet()
                .stream()
                .map(field -> field.getKey() + "=" + URLEncoder.encode(field.getValue(), UTF_8))
                .collect(Collectors.joining("&", endpoint + (endpoint.getRawQuery() == null ? "?" : "&"), ""));
    }

    /** Who came back with this code. Throws a {@link Fault} unless the provider confirms it. */
    public Caller finish(Attempt attempt, String redirect, String code) {
        Provider.Description description = jwts.description();
        JsonNode tokens = provider.redeem(description, code, redirect, attempt.verifier());
        try {
            JsonNode claims = jwts.claims(tokens.path("id_token").asString(""), settings.clientId());
            if (!claims.path("nonce").asString("").equals(attempt.nonce())
                    || !claims.path("azp").asString(settings.clientId()).equals(settings.clientId())) {
                throw new BadJOSEException("JWT belongs to another sign-in");
            }
            if (description.userInfo() == null || isComplete(claims)) {
                return caller(List.of(claims));
            }
            JsonNode more = provider.userInfo(
                    description.userInfo(), tokens.path("access_token").asString(""));
            return caller(more.path("sub").equals(claims.path("sub")) ? List.of(claims, more) : List.of(claims));
        } catch (BadJOSEException e) {
            throw Fault.refusal(
                    OidcFault.OIDC_SIGN_IN_REFUSED,
                    "The identity provider's ID token is not valid: " + e.getMessage() + ".");
        }
    }

    /** The bearer of a JWT for the API. Empty for any other token. */
    public Optional<Caller> bearer(String token) {
        try {
            return Optional.of(caller(List.of(jwts.claims(token, settings.audience()))));
        } catch (BadJOSEException e) {
            LOG.debug(
                    "A bearer token is no valid JWT of the identity provider: {}",
                    Text.line(String.valueOf(e.getMessage()), 200));
            return Optional.empty();
        }
    }

    /** Some providers keep the address or the groups out of the ID token. */
    private boolean isComplete(JsonNode claims) {
        return verifiedEmail(claims).isPresent()
                && (settings.adminClaim() == null
                        || !settings.adminClaim().in(claims).isMissingNode());
    }

    /** An address that nobody verified is not even used as a name, or the history would credit its real owner. */
    private Caller caller(List<JsonNode> sources) {
        String email = sources.stream()
                .flatMap(claims -> verifiedEmail(claims).stream())
                .findFirst()
                .orElse(null);
        boolean admin = settings.adminClaim() != null && sources.stream().anyMatch(settings.adminClaim()::isIn);
        return new Caller(
                requireNonNullElse(
                        email, "subject " + Text.line(sources.get(0).path("sub").asString(), 255)),
                email,
                admin ? Role.ADMIN : Role.CONSUMER);
    }

    /** Microsoft Entra has no email_verified, and says the same with xms_edov. Cognito writes true as a string. */
    private static Optional<String> verifiedEmail(JsonNode claims) {
        JsonNode verified = claims.path(claims.has("email_verified") ? "email_verified" : "xms_edov");
        return Optional.of(claims.path("email").asString(""))
                .filter(email -> verified.asString("").equals("true") && Emails.isValid(email));
    }
}
