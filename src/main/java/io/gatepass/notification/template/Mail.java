package io.gatepass.notification.template;

/** A finished mail. Its subject is one line. */
public record Mail(String subject, String html, String text) {
    @Override
    public String toString() {
        return subject;
    }
}
