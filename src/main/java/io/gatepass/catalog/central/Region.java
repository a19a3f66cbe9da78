package io.gatepass.catalog.central;

/** Where Axway hosts an organization. */
enum Region {
    US("apicentral", ""),
    EU("central.eu-fr", ""),
    AP("central.ap-sg", ""),
    EU2("engage.eu-fr", ".eu-fr");

    private final String central;
    private final String shared;

    Region(String central, String shared) {
        this.central = central;
        this.shared = shared;
    }

    String central() {
        return "https://" + central + ".axway.com";
    }

    String platform() {
        return "https://platform" + shared + ".axway.com";
    }

    String login() {
        return "https://login" + shared + ".axway.com/auth";
    }
}
