package io.gatepass.apidocs;

/** Who may call a route. */
public enum Callers {
    ADMINS("For admins."),
    ANY_TOKEN("For admins and consumers."),
    OWNER("For admins, and for consumers under their own address."),
    /** They have no token. The adapter's file in api-docs/ says how they sign in. */
    OUTSIDERS("Takes no token.");

    final String sentence;

    Callers(String sentence) {
        this.sentence = sentence;
    }
}
