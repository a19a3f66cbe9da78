package io.gatepass.gateway;

/** What Gatepass can issue. */
public enum CredentialType {
    API_KEY,
    OAUTH_CLIENT
}
