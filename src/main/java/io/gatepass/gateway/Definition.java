package io.gatepass.gateway;

/** An API's description document, decoded to text. */
public record Definition(Kind kind, String mediaType, String text) {
    /** Larger definitions are refused. */
    public static final int MAX_BYTES = 20 * 1024 * 1024;

    /** The document's language. */
    public enum Kind {
        OAS2,
        OAS3,
        WSDL,
        OTHER
    }
}
