package io.gatepass.outside;

/** Causes of failure that belong to no single adapter. */
public enum CommonFault implements FaultCode {
    API_UNPUBLISHED("Publish the API on its gateway again, then retry or subscribe again."),
    API_NOT_SUBSCRIBABLE("Protect the API with an API key or OAuth client credentials on its gateway."),
    GATEWAY_NOT_CONFIGURED("Add the gateway to GATEPASS_GATEWAYS again and restart."),
    TARGET_NOT_SUPPORTED("Leave the target out: this gateway has none."),
    TARGET_LACKS_API("Choose a target that includes the API, or add the API to this one on the gateway."),
    CREDENTIAL_NOT_ADOPTABLE("Change or end it through the Gatepass and the catalog that issued it."),
    CHANNEL_NOT_CONFIGURED("Set the channel's variables again and restart."),
    UNEXPECTED_REPLY(
            "Check that the configured address leads to that system itself, and not to a proxy's page or another service."),
    REPLY_TOO_LARGE("Make the definition smaller than 20 MB. For a list, give Gatepass an account that sees less."),
    WORKER_BUSY("None needed: the work goes on when the other worker has finished."),
    INTERNAL_ERROR("Check the database and the disk. If they are well, report the stack trace in the log as a bug.");

    private final String remedy;

    CommonFault(String remedy) {
        this.remedy = remedy;
    }

    @Override
    public String remedy() {
        return remedy;
    }
}
