package io.gatepass.notification.mail;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatepass.common.Text;
import io.gatepass.outside.Fault;
import jakarta.mail.AuthenticationFailedException;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.internet.MimeMessage;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import javax.net.ssl.SSLException;
import org.eclipse.angus.mail.smtp.SMTPAddressFailedException;
import org.eclipse.angus.mail.smtp.SMTPSendFailedException;
import org.eclipse.angus.mail.smtp.SMTPTransport;

/** Hands one message to the mail server, and sorts its answers into those worth another try and those that are not. */
final class Smtp {
    private static final int SIGNED_IN = 235;
    private static final int SIGN_IN_FIRST = 530;

    private final SmtpSettings settings;
    private final Session session;

    Smtp(SmtpSettings settings) {
        this.settings = settings;
        var properties = new Properties();
        Map<String, Object> options = new HashMap<>();
        List.of("connectiontimeout", "timeout", "writetimeout")
                .forEach(name -> options.put(name, settings.timeout().toMillis()));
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
        if (settings.identity() != null) {
            options.put("sasl.authorizationid", settings.identity());
        }
        options.forEach((name, value) -> properties.put("mail.smtp." + name, value.toString()));
        properties.put("mail.smtp.ssl.socketFactory", settings.tls().context().getSocketFactory());
        properties.put("mail.mime.allowutf8", "true");
        this.session = Session.getInstance(properties);
    }

    void send(MimeMessage message) {
        try (var transport = new SMTPTransport(session, null)) {
            transport.connect(
                    settings.host(),
                    settings.port(),
                    settings.signsIn() ? settings.username() : null,
                    settings.signsIn() ? settings.password().value() : null);
            if (settings.auth() == SmtpSettings.Auth.ANONYMOUS
                    && transport.simpleCommand("AUTH ANONYMOUS "
                                    + Base64.getEncoder()
                                            .encodeToString(
                                                    settings.from().getAddress().getBytes(UTF_8)))
                            != SIGNED_IN) {
                throw new AuthenticationFailedException(transport.getLastServerResponse());
            }
            transport.sendMessage(message, message.getAllRecipients());
        } catch (MessagingException e) {
            throw fault(e);
        }
    }

    private Fault fault(MessagingException error) {
        String server = "The mail server " + settings.host() + ":" + settings.port();
        if (error instanceof AuthenticationFailedException) {
            return Fault.outage(MailFault.SMTP_LOGIN_REFUSED, server + " refused the login: " + Text.cause(error));
        }
        for (Throwable cause = error; cause != null; cause = cause.getCause()) {
            if (cause instanceof SMTPAddressFailedException refused) {
                return answered(server, refused.getCommand(), refused.getReturnCode(), refused);
            }
            if (cause instanceof SMTPSendFailedException refused && refused.getReturnCode() > 0) {
                return answered(server, refused.getCommand(), refused.getReturnCode(), refused);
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
    private static Fault answered(String server, String command, int code, MessagingException reply) {
        String message = server + " answered: " + Text.line(String.valueOf(reply.getMessage()), 300);
        if (code < 500) {
            return Fault.delay(MailFault.SMTP_DEFERRED, message);
        }
        return command.startsWith("MAIL") || code == SIGN_IN_FIRST
                ? Fault.outage(MailFault.SMTP_SENDER_REFUSED, message)
                : Fault.refusal(MailFault.SMTP_REJECTED, message);
    }
}
