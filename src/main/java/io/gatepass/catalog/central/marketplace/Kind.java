package io.gatepass.catalog.central.marketplace;

/** The three collections that consumers write to, in the order in which they are read. */
enum Kind {
    APPLICATION("managedapplication"),
    ACCESS("accessrequest"),
    CREDENTIAL("credential");

    private final String word;

    Kind(String word) {
        this.word = word;
    }

    String plural() {
        return word + "s";
    }

    String finalizer() {
        return "agent." + word + ".provisioned";
    }
}
