package io.gatepass.testing;

import com.icegreen.greenmail.util.DummySSLServerSocketFactory;
import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import jakarta.mail.MessagingException;
import jakarta.mail.Multipart;
import jakarta.mail.Part;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A mail server that keeps what it is sent. */
public final class Mailbox implements AutoCloseable {
    public static final String SMTP = "CENTRAL_SUBSCRIPTIONS_NOTIFICATIONS_SMTP_";

    private final ServerSetup setup;
    private final GreenMail server;

    public Mailbox() {
        this(ServerSetup.PROTOCOL_SMTP);
    }

    private Mailbox(String protocol) {
        setup = patient(new ServerSetup(Ports.free(), "127.0.0.1", protocol));
        server = new GreenMail(setup);
        server.start();
    }

    /** Speaks TLS from the first byte, under {@link TestCertificates#loopback()}. */
    public static Mailbox overTls() {
        System.setProperty(
                DummySSLServerSocketFactory.GREENMAIL_KEYSTORE_FILE_PROPERTY,
                TestCertificates.loopback().keyStore().toString());
        System.setProperty(DummySSLServerSocketFactory.GREENMAIL_KEYSTORE_PASSWORD_PROPERTY, TestCertificates.PASSWORD);
        return new Mailbox(ServerSetup.PROTOCOL_SMTPS);
    }

    public Mailbox withAccount(String username, String password) {
        server.setUser(username + "@example.com", username, password);
        return this;
    }

    /** Listens again after {@link #close()}, on the same port and with no mail. */
    public void reopen() {
        server.start();
    }

    /** A received mail. A part that it lacks is empty. */
    public record Mail(String to, String subject, String text, String html, MimeMessage raw) {
        public static Mail of(MimeMessage message) {
            try {
                return new Mail(
                        message.getHeader("To", ","),
                        message.getSubject(),
                        part(message, "text/plain"),
                        part(message, "text/html"),
                        message);
            } catch (MessagingException | IOException e) {
                throw new IllegalStateException(e);
            }
        }

        private static String part(Part part, String type) throws MessagingException, IOException {
            var found = new StringBuilder(part.isMimeType(type) ? (String) part.getContent() : "");
            if (part.getContent() instanceof Multipart parts) {
                for (int i = 0; i < parts.getCount(); i++) {
                    found.append(part(parts.getBodyPart(i), type));
                }
            }
            return found.toString();
        }
    }

    public Map<String, String> settings() {
        return Map.of(
                SMTP + "HOST",
                "127.0.0.1",
                SMTP + "PORT",
                String.valueOf(setup.getPort()),
                SMTP + "FROMADDRESS",
                "api@example.com");
    }

    public List<Mail> to(String address) {
        return Arrays.stream(server.getReceivedMessages())
                .map(Mail::of)
                .filter(mail -> mail.to().equals(address))
                .toList();
    }

    /** Waits for the first mail to this address with this subject. */
    public Mail await(String address, String subject) {
        return Eventually.get(
                        () -> to(address).stream()
                                .filter(mail -> mail.subject().equals(subject))
                                .findFirst(),
                        Optional::isPresent)
                .orElseThrow();
    }

    @Override
    public void close() {
        server.stop();
    }

    private static ServerSetup patient(ServerSetup setup) {
        setup.setServerStartupTimeout(30_000);
        return setup;
    }
}
