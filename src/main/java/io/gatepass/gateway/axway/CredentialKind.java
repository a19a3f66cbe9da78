package io.gatepass.gateway.axway;

import static java.util.Objects.requireNonNull;

import io.gatepass.common.Hashes;
import io.gatepass.common.Secret;
import io.gatepass.gateway.CredentialSpec;
import io.gatepass.gateway.CredentialType;
import io.gatepass.gateway.IssuedCredential;
import io.gatepass.outside.CommonFault;
import io.gatepass.outside.Fault;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.JsonNode;

/**
 * API Manager's two kinds of credential. Neither has a name or a label, so Gatepass chooses the id, and by it finds
 * what an earlier attempt made. A key's id is what callers send: it is a secret, and is known later only by its hash.
 */
enum CredentialKind {
    KEY("apikeys") {
        @Override
        Map<String, Object> request(CredentialSpec spec) {
            Secret key = requireNonNull(spec.proposedKey(), "A credential that was never issued has a proposed key");
            return Map.of("id", key.value(), "enabled", true, "corsOrigins", List.of());
        }

        @Override
        boolean matches(CredentialSpec spec, JsonNode held) {
            return Hashes.hex(Fields.id(held)).equals(spec.proposedKeyHash());
        }

        @Override
        IssuedCredential issued(Map<String, String> reference, JsonNode held) {
            return IssuedCredential.apiKey(reference, new Secret(Fields.id(held)));
        }
    },
    CLIENT("oauth") {
        @Override
        Map<String, Object> request(CredentialSpec spec) {
            return Map.of(
                    "id",
                    spec.name(),
                    "type",
                    "confidential",
                    "enabled",
                    true,
                    "redirectUrls",
                    List.of(),
                    "corsOrigins",
                    List.of());
        }

        @Override
        boolean matches(CredentialSpec spec, JsonNode held) {
            return Fields.id(held).equals(spec.name());
        }

        @Override
        IssuedCredential issued(Map<String, String> reference, JsonNode held) {
            String secret = Fields.first(held, "secret")
                    .orElseThrow(() -> Fault.outage(
                            CommonFault.UNEXPECTED_REPLY,
                            "API Manager sent OAuth client " + Fields.id(held) + " without its secret."));
            return new IssuedCredential(reference, null, Fields.id(held), new Secret(secret));
        }
    };

    /** Its list below an application. */
    final String collection;

    CredentialKind(String collection) {
        this.collection = collection;
    }

    static CredentialKind of(CredentialSpec spec) {
        return spec.types().contains(CredentialType.OAUTH_CLIENT) ? CLIENT : KEY;
    }

    abstract Map<String, Object> request(CredentialSpec spec);

    abstract boolean matches(CredentialSpec spec, JsonNode held);

    abstract IssuedCredential issued(Map<String, String> reference, JsonNode held);
}
