package io.gatepass.catalog.central;

import io.gatepass.outside.FaultCode;

/** Why a step in Amplify Central did not succeed. */
public enum CentralFault implements FaultCode {
    CENTRAL_UNREACHABLE(
            "Check CENTRAL_REGION or the three addresses, CENTRAL_PROXYURL, and that this host can reach Amplify Central."),
    CENTRAL_UNTRUSTED("Put the certificate's authority in CENTRAL_SSL_ROOTCACERTPATH."),
    CENTRAL_KEY_UNUSABLE(
            "Point CENTRAL_AUTH_PRIVATEKEY at the service account's RSA key in PEM form and, if it is encrypted, CENTRAL_AUTH_KEYPASSWORD at a file with its password."),
    CENTRAL_LOGIN_REFUSED(
            "Check CENTRAL_AUTH_CLIENTID and CENTRAL_ORGANIZATIONID, that the service account holds this key's public half, and this host's clock."),
    CENTRAL_FORBIDDEN(
            "Give the service account the Central Admin role in the organization that CENTRAL_ORGANIZATIONID names."),
    CENTRAL_THROTTLED(
            "None needed: the work goes on when Amplify Central allows it. If it lasts, raise CENTRAL_POLLINTERVAL."),
    CENTRAL_ENVIRONMENT_MISSING("Create the environment in Amplify Central, or correct CENTRAL_ENVIRONMENT."),
    CENTRAL_TEAM_MISSING("Set CENTRAL_TEAM to the name of a team that the service account can see, or unset it."),
    CENTRAL_NOT_FOUND(
            "Check that the resource exists in Amplify Central, and that CENTRAL_PROTOCOL suits the organization."),
    CENTRAL_CONFLICT("None needed: the resource is read again and the step repeated."),
    CENTRAL_REFUSED("Correct what Amplify Central's message names."),
    CENTRAL_MALFORMED("Correct or delete that resource in Amplify Central. The others are not affected.");

    private final String remedy;

    CentralFault(String remedy) {
        this.remedy = remedy;
    }

    @Override
    public String remedy() {
        return remedy;
    }
}
