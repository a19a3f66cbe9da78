package io.gatepass.gateway;

/** Where a caller puts an API key. */
public record KeyPlacement(String name, Location location) {
    /** The part of the request. */
    public enum Location {
        HEADER,
        QUERY
    }

    public static KeyPlacement header(String name) {
        return new KeyPlacement(name, Location.HEADER);
    }

    public static KeyPlacement query(String name) {
        return new KeyPlacement(name, Location.QUERY);
    }
}
