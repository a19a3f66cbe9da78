package io.gatepass.catalog.sensedia;

import static java.util.Objects.requireNonNull;

import io.gatepass.credential.Credential;
import io.gatepass.gateway.CredentialType;
import io.swagger.v3.oas.annotations.media.Schema;

/** The portal's types of credential. */
@Schema(name = "SensediaCredentialType")
enum Kind {
    API_KEY(CredentialType.API_KEY, "keyId"),
    CLIENT_CREDENTIALS(CredentialType.OAUTH_CLIENT, "clientId");

    private final CredentialType type;
    private final String idEntry;

    Kind(CredentialType type, String idEntry) {
        this.type = type;
        this.idEntry = idEntry;
    }

    CredentialType type() {
        return type;
    }

    /** The gateway's own id of an issued credential, by which the portal names it. */
    String idOf(Credential credential) {
        return requireNonNull(credential.reference().get(idEntry));
    }
}
