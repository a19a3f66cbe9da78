package io.gatepass.notification.mail;

import io.gatepass.outside.FaultCode;

/** Why a mail did not go out. */
enum MailFault implements FaultCode {
    SMTP_UNREACHABLE("Check the SMTP_HOST, SMTP_PORT and SMTP_TLS settings, and that this host may connect there."),
    SMTP_TLS_FAILED(
            "Make SMTP_TLS match the port (implicit on 465, starttls on 587), use the host name on the server's certificate, and put its authority in SMTP_SSL_ROOTCACERTPATH."),
    SMTP_LOGIN_REFUSED("Check SMTP_AUTHTYPE, SMTP_USERNAME and SMTP_PASSWORD. Many providers want an app password."),
    SMTP_SENDER_REFUSED(
            "Use an SMTP_FROMADDRESS that the account may send from, and sign in if the server asks for it."),
    SMTP_UTF8_UNSUPPORTED(
            "Use an address in ASCII, or a mail server that offers SMTPUTF8 and then retry the notification. The credential can also be revealed."),
    SMTP_DEFERRED("None needed unless it lasts: the mail server asked to try again later."),
    SMTP_REJECTED(
            "Check the subscriber's address and the mail server's log, then retry the notification. The credential can also be revealed.");

    private final String remedy;

    MailFault(String remedy) {
        this.remedy = remedy;
    }

    @Override
    public String remedy() {
        return remedy;
    }
}
