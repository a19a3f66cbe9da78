package io.gatepass.notification.template;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.settings.Findings;
import io.gatepass.settings.Settings;
import io.gatepass.settings.Variables;
import java.util.HashMap;
import java.util.Map;

/** Mail templates as they are read from variables, whose names are given without their common prefix. */
record Templates(MailTemplates read, Findings findings) {
    static final String N = "CENTRAL_SUBSCRIPTIONS_NOTIFICATIONS_";
    static final String BODY = "SMTP_SUBSCRIBE_BODY";

    static Templates of(Map<String, String> variables) {
        Map<String, String> named = new HashMap<>();
        variables.forEach((name, value) -> named.put(N + name, value));
        var findings = new Findings();
        return new Templates(MailTemplates.from(new Settings(Variables.of(named), findings)), findings);
    }

    static Templates body(String body) {
        return of(Map.of(BODY, body));
    }

    Mail mail(MailValues values) {
        assertThat(findings.problems()).isEmpty();
        return read.mail(MailKind.SUBSCRIBE, values);
    }

    String html(MailValues values) {
        return mail(values).html();
    }

    String problem() {
        assertThat(findings.problems()).hasSize(1);
        return findings.problems().get(0);
    }
}
