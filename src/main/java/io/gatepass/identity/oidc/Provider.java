package io.gatepass.identity.oidc;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.nimbusds.jose.jwk.JWKSet;
import io.gatepass.common.Secret;
import io.gatepass.common.Text;
import io.gatepass.outside.CommonFault;
import io.gatepass.outside.Fault;
import io.gatepass.outside.Http;
import io.gatepass.outside.HttpCall;
import io.gatepass.outside.HttpReply;
import io.gatepass.outside.OutsideSystem;
import io.gatepass.outside.OutsideSystems;
import io.gatepass.settings.Settings;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLEncoder;
import java.text.ParseException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/** The calls to the identity provider. */
final class Provider {
    private final OidcSettings settings;
    private final OutsideSystem system;
    private final Map<URI, Http> clients = new ConcurrentHashMap<>();

    Provider(OidcSettings settings, OutsideSystems systems) {
        this.settings = settings;
        this.system = systems.register(OidcSettings.NAME, 0, 1);
    }

    /**
     * What the provider says of itself.
     *
     * @param secretInForm whether it takes the client's secret only as a form field
     */
    record Description(
            String issuer,
            URI authorization,
            URI token,
            @Nullable URI userInfo,
            boolean secretInForm,
            JWKSet keys) {}

    Description describe() {
        String issuer = withoutSlash(settings.issuer().toString());
        return system.call("discover", () -> {
            JsonNode document = accepted(call("GET", URI.create(issuer + "/.well-known/openid-configuration"))
                    .send());
            String named = document.path("issuer").asString("");
            if (!withoutSlash(named).equals(issuer)) {
                throw Fault.outage(
                        OidcFault.OIDC_WRONG_ISSUER,
                        "The identity provider calls itself '" + Text.line(named, 200) + "', not " + issuer + ".");
            }
            List<String> methods = document.path("token_endpoint_auth_methods_supported")
                    .valueStream()
                    .map(method -> method.asString(""))
                    .toList();
            return new Description(
                    named,
                    endpoint(document, "authorization_endpoint"),
                    endpoint(document, "token_endpoint"),
                    document.hasNonNull("userinfo_endpoint") ? endpoint(document, "userinfo_endpoint") : null,
                    methods.contains("client_secret_post") && !methods.contains("client_secret_basic"),
                    keys(endpoint(document, "jwks_uri")));
        });
    }

    /** The tokens for a code. */
    JsonNode redeem(Description provider, String code, String redirect, String verifier) {
        Map<String, String> form = new HashMap<>(Map.of(
                "grant_type", "authorization_code", "code", code, "redirect_uri", redirect, "code_verifier", verifier));
        HttpCall call = call("POST", provider.token());
        Secret secret = settings.clientSecret();
        if (secret != null && !provider.secretInForm()) {
            call.header(
                    HttpHeaders.AUTHORIZATION,
                    HttpCall.basic(
                            URLEncoder.encode(settings.clientId(), UTF_8),
                            new Secret(URLEncoder.encode(secret.value(), UTF_8))));
        } else {
            form.put("client_id", settings.clientId());
            Optional.ofNullable(secret).ifPresent(set -> form.put("client_secret", set.value()));
        }
        return system.call("token", () -> accepted(call.form(form).send()));
    }

    /** A missing node when the provider will not tell. Its outage is a fault, or a user would be signed in with too little. */
    JsonNode userInfo(URI endpoint, String accessToken) {
        return system.call("userinfo", () -> {
            HttpReply reply = call("GET", endpoint)
                    .header(HttpHeaders.AUTHORIZATION, "Bearer " + accessToken)
                    .send();
            boolean away = reply.status() >= 500 || reply.status() == HttpStatus.TOO_MANY_REQUESTS.value();
            return away ? accepted(reply) : reply.ok() ? reply.jsonIfAny() : MissingNode.getInstance();
        });
    }

    private JWKSet keys(URI endpoint) {
        try {
            return JWKSet.parse(accepted(call("GET", endpoint).send()).toString())
                    .toPublicJWKSet();
        } catch (ParseException e) {
            throw Fault.outage(CommonFault.UNEXPECTED_REPLY, "The identity provider's jwks_uri is not a set of keys.");
        }
    }

    private HttpCall call(String method, URI address) {
        return clients.computeIfAbsent(
                        address,
                        key -> new Http(
                                new Http.Peer(
                                        "The identity provider",
                                        address,
                                        OidcFault.OIDC_UNREACHABLE,
                                        OidcFault.OIDC_CERTIFICATE_UNTRUSTED),
                                settings.http()))
                .call(method, "");
    }

    /** Of a refusal only the code is repeated, since its description may quote what was sent. */
    private static JsonNode accepted(HttpReply reply) {
        String error = reply.jsonIfAny().path("error").asString("");
        if (reply.status() / 100 == 4 && error.matches("(invalid|unauthorized|unsupported)_[a-z_]{1,40}")) {
            throw Fault.refusal(
                    OidcFault.OIDC_SIGN_IN_REFUSED, "The identity provider refused the sign-in with " + error + ".");
        }
        if (!reply.ok()) {
            throw Fault.outage(OidcFault.OIDC_UNREACHABLE, "The identity provider answered " + reply.status() + ".");
        }
        return reply.json();
    }

    private static URI endpoint(JsonNode document, String name) {
        String text = document.path(name).asString("");
        try {
            var address = new URI(text);
            if (address.getHost() != null
                    && ("https".equals(address.getScheme())
                            || ("http".equals(address.getScheme()) && Settings.isLoopback(address.getHost())))) {
                return address;
            }
            throw new URISyntaxException(text, "not HTTPS");
        } catch (URISyntaxException e) {
            throw Fault.outage(
                    OidcFault.OIDC_WRONG_ISSUER,
                    "The identity provider's " + name + " is not an HTTPS address: '" + Text.line(text, 200) + "'.");
        }
    }

    private static String withoutSlash(String address) {
        return address.replaceAll("/$", "");
    }
}
