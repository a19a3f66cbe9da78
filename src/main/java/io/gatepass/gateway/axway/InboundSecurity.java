package io.gatepass.gateway.axway;

import io.gatepass.common.Text;
import io.gatepass.gateway.CredentialType;
import io.gatepass.gateway.KeyPlacement;
import io.gatepass.gateway.Security;
import java.net.URI;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** The devices of an API's default security profile, in their order. A caller has to satisfy one of them. */
record InboundSecurity(List<JsonNode> devices) {
    private static final Map<String, CredentialType> ISSUABLE =
            Map.of("apiKey", CredentialType.API_KEY, "oauth", CredentialType.OAUTH_CLIENT);

    static InboundSecurity of(JsonNode proxy) {
        String profile = Fields.first(proxy.path("inboundProfiles").path("_default"), "securityProfile")
                .orElse("_default");
        return new InboundSecurity(proxy.path("securityProfiles")
                .valueStream()
                .filter(candidate -> Fields.text(candidate, "name").equals(profile))
                .flatMap(found -> found.path("devices").valueStream())
                .sorted(Comparator.comparingInt(device -> device.path("order").asInt(0)))
                .toList());
    }

    boolean takes(List<CredentialType> types) {
        return types().map(ISSUABLE::get).filter(Objects::nonNull).anyMatch(types::contains);
    }

    String names() {
        return devices.isEmpty() ? "none" : Text.line(types().collect(Collectors.joining(", ")), 200);
    }

    /** The first device that Gatepass can issue for decides. */
    Security describe(@Nullable URI tokenUrl) {
        for (JsonNode device : devices) {
            CredentialType type = ISSUABLE.get(Fields.text(device, "type"));
            if (type != null) {
                JsonNode properties = device.path("properties");
                return type == CredentialType.API_KEY ? apiKey(properties) : oauth(properties, tokenUrl);
            }
        }
        return Security.notIssuable(
                types().allMatch("passThrough"::equals)
                        ? "The API is open and needs no credential."
                        : "Gatepass cannot issue for the API's inbound security (" + names() + ").");
    }

    private Stream<String> types() {
        return devices.stream().map(device -> Fields.text(device, "type"));
    }

    private static Security apiKey(JsonNode properties) {
        String name = Fields.first(properties, "apiKeyFieldName").orElse("KeyId");
        boolean query = Fields.text(properties, "takeFrom").equalsIgnoreCase("QUERY");
        return Security.apiKey(List.of(query ? KeyPlacement.query(name) : KeyPlacement.header(name)));
    }

    private static Security oauth(JsonNode properties, @Nullable URI tokenUrl) {
        String url = tokenUrl != null
                ? tokenUrl.toString()
                : Fields.first(
                                properties,
                                "clientCredentialsGrantTypeTokenEndpointUrl",
                                "authCodeGrantTypeTokenEndpointUrl")
                        .orElse(null);
        List<String> scopes = Stream.of(Fields.text(properties, "scopes").split("[,\\s]+", -1))
                .filter(scope -> !scope.isEmpty())
                .distinct()
                .toList();
        return new Security(List.of(CredentialType.OAUTH_CLIENT), List.of(), url, scopes, null, Map.of());
    }
}
