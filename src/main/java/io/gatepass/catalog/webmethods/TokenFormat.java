package io.gatepass.catalog.webmethods;

import static java.util.Objects.requireNonNull;

import io.gatepass.common.Json;
import io.gatepass.credential.Handover;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The two bodies in which portals take a credential. */
enum TokenFormat {
    /** From 10.2 on. */
    NESTED,
    /** 10.0, which has room for one kind of credential. */
    FLAT;

    Map<String, Object> body(Application application, Handover credential) {
        Map<String, List<Map<String, String>>> kinds = new LinkedHashMap<>();
        if (credential.key() != null) {
            kinds.put("APIKey", List.of(property("apiKeyString", credential.key())));
        }
        if (credential.clientId() != null) {
            kinds.put("OAuth2", client(application, credential));
        }
        if (this == FLAT) {
            var only = kinds.entrySet().iterator().next();
            return Map.of("type", only.getKey(), "accessTokenDetails", only.getValue());
        }
        return Map.of(
                "name",
                application.form().name(),
                "description",
                application.form().description(),
                "type",
                "Application",
                "appId",
                application.appId(),
                "userId",
                application.userId(),
                "accessTokenDetails",
                kinds.entrySet().stream()
                        .map(kind -> Map.of("type", kind.getKey(), "properties", kind.getValue()))
                        .toList());
    }

    private List<Map<String, String>> client(Application application, Handover credential) {
        var id = property("clientId", requireNonNull(credential.clientId()));
        var secret = property("clientSecret", requireNonNull(credential.clientSecret()));
        return this == FLAT
                ? List.of(id, secret)
                : List.of(
                        id,
                        secret,
                        property("refreshCount", "0"),
                        property("expiryDate", "3600"),
                        property("redirect_uris", Json.write(application.form().redirectUris())),
                        property("authorization_uris", "[]"),
                        property(
                                "accesstoken_uris",
                                Json.write(
                                        Stream.ofNullable(credential.tokenUrl()).toList())),
                        property("refreshtoken_uris", "[]"));
    }

    private static Map<String, String> property(String key, String value) {
        return Map.of("key", key, "value", value);
    }
}
