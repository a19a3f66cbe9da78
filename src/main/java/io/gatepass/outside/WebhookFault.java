package io.gatepass.outside;

/** Why a webhook did not take a message. */
enum WebhookFault implements FaultCode {
    WEBHOOK_UNREACHABLE("Check the webhook's URL, that its receiver runs, and that this host can reach it."),
    WEBHOOK_UNTRUSTED(
            "Put the certificate's authority in the webhook's SSL_ROOTCACERTPATH, and use the host name that is on the certificate."),
    WEBHOOK_REFUSED(
            "Make the receiver answer with a 2xx status. Check the URL and the headers it expects; redirects are not followed.");

    private final String remedy;

    WebhookFault(String remedy) {
        this.remedy = remedy;
    }

    @Override
    public String remedy() {
        return remedy;
    }
}
