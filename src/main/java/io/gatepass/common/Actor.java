package io.gatepass.common;

/** Who did something, as the history shows it. */
public record Actor(String name) {
    public static final Actor GATEPASS = new Actor("gatepass");
}
