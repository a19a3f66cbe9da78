package io.gatepass.catalog.webmethods;

import io.gatepass.outside.FaultCode;

/** Why a step with the API Portal did not succeed. */
enum PortalFault implements FaultCode {
    WEBMETHODS_UNREACHABLE(
            "Check WEBMETHODS_URL, WEBMETHODS_PROXYURL and that the portal runs. Gatepass keeps trying."),
    WEBMETHODS_UNTRUSTED("Put the authority of the portal's certificate in WEBMETHODS_SSL_ROOTCACERTPATH."),
    WEBMETHODS_LOGIN_REFUSED(
            "Check WEBMETHODS_USERNAME and WEBMETHODS_PASSWORD, and that the account may manage providers, APIs and events."),
    WEBMETHODS_NOT_FOUND(
            "Check WEBMETHODS_URL, the ids in WEBMETHODS_APIMAP, and that the object still exists in the portal."),
    WEBMETHODS_REFUSED(
            "Correct what the portal's message names. If it refused a credential, check WEBMETHODS_TOKENFORMAT."),
    WEBMETHODS_EVENT_CLOSED(
            "Have the consumer ask again in the portal. The credential that it did not take is revoked.");

    private final String remedy;

    PortalFault(String remedy) {
        this.remedy = remedy;
    }

    @Override
    public String remedy() {
        return remedy;
    }
}
