package io.gatepass.notification.mail;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatepass.common.Secret;
import io.gatepass.common.Text;
import io.gatepass.outside.Fault;
import jakarta.mail.Address;
import jakarta.mail.AuthenticationFailedException;
import jakarta.mail.Message;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeMessage;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import javax.net.ssl.SSLException;
import org.eclipse.angus.mail.smtp.SMTPAddressFailedException;
import org.eclipse.angus.mail.smtp.SMTPSendFailedException;
import org.eclipse.angus.mail.smtp.SMTPTransport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Hands one message to the mail server, and sorts its answers into those worth another try and those that are not. */
final class Smtp {
    private static final Logger LOG = LoggerFactory.getLogger(Smtp.class);
    private static final int SIGNED_IN = 235;
    private static final int SIGN_IN_FIRST = 530;

    private final SmtpSettings settings;
    private final String server;
    private final Session inAscii;

    /** Only for addresses that need it: a relay may bounce a mail marked SMTPUTF8 when the next server lacks that. */
    private final Session inUtf8;

    Smtp(SmtpSettings settings) {
        this.settings = settings;
        this.server = "The mail server " + settings.host() + ":" + settings.port();
        this.inAscii = session(settings, false);
        this.inUtf8 = session(settings, true);
    }

    /** Connects, secures the connection and signs in, as for a mail. */
    void check() {
        var transport = new SMTPTransport(inAscii, null);
        try {
            open(transport);
        } catch (MessagingException e) {
            throw fault(e);
        } finally {
            hangUp(transport);
        }
    }

    /** The message has one recipient, whose domain is respelled in ASCII where it can be. */
    void send(MimeMessage message) {
        try {
            var to = new InternetAddress();
            to.setAddress(Addresses.forTheWire(((InternetAddress) message.getAllRecipients()[0]).getAddress()));
            message.setRecipient(Message.RecipientType.TO, to);
            send(message, to);
        } catch (MessagingException e) {
            throw fault(e);
        }
    }

    private void send(MimeMessage message, InternetAddress to) throws MessagingException {
        boolean ascii = Addresses.isAscii(settings.from().getAddress() + to.getAddress());
        var transport = new SMTPTransport(ascii ? inAscii : inUtf8, null);
        try {
            open(transport);
            if (!ascii && !transport.supportsExtension("SMTPUTF8")) {
                throw Fault.refusal(
                        MailFault.SMTP_UTF8_UNSUPPORTED,
                        server + " takes only addresses in ASCII, and the sender's or the recipient's is not.");
            }
            transport.sendMessage(message, new Address[] {to});
        } finally {
            hangUp(transport);
        }
    }

    private void open(SMTPTransport transport) throws MessagingException {
        transport.connect(
                settings.host(),
                settings.port(),
                settings.signsIn() ? settings.username() : null,
                settings.signsIn() ? settings.password().value() : null);
        // The library skips the login without a word when the server offers none.
        if (settings.signsIn() && !transport.supportsExtension("AUTH") && !transport.supportsExtension("AUTH=LOGIN")) {
            throw new AuthenticationFailedException("it offers none on this connection.");
        }
        if (settings.auth() == SmtpSettings.Auth.ANONYMOUS
                && transport.simpleCommand(
                                "AUTH ANONYMOUS " + base64(settings.from().getAddress()))
                        != SIGNED_IN) {
            throw new AuthenticationFailedException(transport.getLastServerResponse());
        }
    }

    /** A mail that the server has taken must not go out again because the goodbye failed. */
    private void hangUp(SMTPTransport transport) {
        try {
            transport.close();
        } catch (MessagingException e) {
            LOG.debug("{} hung up first: {}", server, Text.cause(e));
        }
    }

    private Fault fault(MessagingException error) {
        if (error instanceof AuthenticationFailedException) {
            return Fault.outage(
                    MailFault.SMTP_LOGIN_REFUSED,
                    server + " refused the login: " + withoutPassword(String.valueOf(error.getMessage())));
        }
        for (Throwable cause = error; cause != null; cause = cause.getCause()) {
            if (cause instanceof SMTPAddressFailedException refused && refused.getReturnCode() > 0) {
                return answered(refused.getCommand(), refused.getReturnCode(), refused);
            }
            if (cause instanceof SMTPSendFailedException refused && refused.getReturnCode() > 0) {
                return answered(refused.getCommand(), refused.getReturnCode(), refused);
            }
            if (cause instanceof SSLException
                    || String.valueOf(cause.getMessage())
                            .matches("(?s).*(STARTTLS|verify identity|convert socket to TLS).*")) {
                return Fault.outage(
                        MailFault.SMTP_TLS_FAILED, server + " gave no trusted TLS connection: " + Text.cause(error));
            }
        }
        return Fault.outage(MailFault.SMTP_UNREACHABLE, server + " cannot be reached: " + Text.cause(error));
    }

    /** A refused sender is a wrong setting that hits every mail, so those mails wait for the fix. */
    private Fault answered(String command, int code, MessagingException reply) {
        String message = server + " answered: " + Text.line(String.valueOf(reply.getMessage()), 300);
        if (code < 500) {
            return Fault.delay(MailFault.SMTP_DEFERRED, message);
        }
        if (code == SIGN_IN_FIRST && message.contains("STARTTLS")) {
            return Fault.outage(MailFault.SMTP_TLS_FAILED, message);
        }
        return command.startsWith("MAIL") || code == SIGN_IN_FIRST
                ? Fault.outage(MailFault.SMTP_SENDER_REFUSED, message)
                : Fault.refusal(MailFault.SMTP_REJECTED, message);
    }

    /** A server may quote the line that it refuses. */
    private String withoutPassword(String reply) {
        if (!settings.signsIn()) {
            return reply;
        }
        String password = settings.password().value();
        String plain = String.join("\0", identity(settings), settings.username(), password);
        return reply.replace(base64(plain), Secret.MASK)
                .replace(base64(password), Secret.MASK)
                .replace(password, Secret.MASK);
    }

    private static Session session(SmtpSettings settings, boolean utf8) {
        Map<String, Object> options = new HashMap<>();
        List.of("connectiontimeout", "timeout", "writetimeout")
                .forEach(name -> options.put(name, Math.min(settings.timeout().toMillis(), Integer.MAX_VALUE)));
        options.put("localhost", "localhost");
        options.put("quitwait", false);
        options.put("ssl.enable", settings.implicitTls());
        options.put("ssl.checkserveridentity", true);
        options.put("ssl.protocols", String.join(" ", settings.tls().protocols()));
        if (!settings.tls().cipherSuites().isEmpty()) {
            options.put("ssl.ciphersuites", String.join(" ", settings.tls().cipherSuites()));
        }
        options.put("socketFactory.fallback", false);
        options.put("starttls.enable", !settings.implicitTls() && settings.mode() != SmtpSettings.Mode.NONE);
        options.put("starttls.required", settings.requiresStartTls());
        options.put("auth", settings.signsIn());
        options.put("auth.mechanisms", settings.auth());
        options.put("sasl.authorizationid", identity(settings));
        var properties = new Properties();
        options.forEach((name, value) -> properties.put("mail.smtp." + name, value.toString()));
        properties.put("mail.smtp.ssl.socketFactory", settings.tls().context().getSocketFactory());
        properties.put("mail.mime.allowutf8", String.valueOf(utf8));
        return Session.getInstance(properties);
    }

    /** Empty means the user. Left unset, the library would name the user, which some servers take as acting for another. */
    private static String identity(SmtpSettings settings) {
        return Objects.requireNonNullElse(settings.identity(), "");
    }

    private static String base64(String text) {
        return Base64.getEncoder().encodeToString(text.getBytes(UTF_8));
    }
}
