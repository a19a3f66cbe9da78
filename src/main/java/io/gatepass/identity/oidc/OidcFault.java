package io.gatepass.identity.oidc;

import io.gatepass.outside.FaultCode;

/** Why the identity provider cannot be used. */
public enum OidcFault implements FaultCode {
    OIDC_UNREACHABLE(
            "Check GATEPASS_OIDC_ISSUER and that this host can reach it. Tokens of Gatepass's own work meanwhile."),
    OIDC_CERTIFICATE_UNTRUSTED("Put the certificate's authority in GATEPASS_OIDC_SSL_ROOTCACERTPATH."),
    OIDC_WRONG_ISSUER(
            "Set GATEPASS_OIDC_ISSUER to the issuer that the provider's /.well-known/openid-configuration names, with HTTPS endpoints."),
    OIDC_SIGN_IN_REFUSED(
            "Sign in again. If it repeats, check GATEPASS_OIDC_CLIENTID, GATEPASS_OIDC_CLIENTSECRET, the clocks, and that the client may redirect to GATEPASS_PUBLIC_URL/sign-in/oidc/callback.");

    private final String remedy;

    OidcFault(String remedy) {
        this.remedy = remedy;
    }

    @Override
    public String remedy() {
        return remedy;
    }
}
