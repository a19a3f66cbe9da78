package io.gatepass.notification.template;

import static io.gatepass.notification.template.MailField.AUTH_TEMPLATE;
import static io.gatepass.notification.template.MailField.CLIENT_ID;
import static java.util.Objects.requireNonNull;

import io.gatepass.common.StartupFailure;
import io.gatepass.common.Text;
import io.gatepass.settings.Settings;
import io.gatepass.settings.SettingsGroup;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The subject and body of each kind of mail. They are read and checked with or without a mail server.
 *
 * @param bodies only those that the operator wrote
 */
@SettingsGroup
public record MailTemplates(Map<MailKind, String> subjects, Map<MailKind, Body> bodies, AuthTexts authTexts) {
    private static final Logger LOG = LoggerFactory.getLogger(MailTemplates.class);

    /** What the vendor's agent puts between a body and the auth text that it appends. */
    private static final String BEFORE_APPENDED = ". </br>";

    public static MailTemplates from(Settings in) {
        var variables = new TemplateVariables(in);
        Map<MailKind, String> subjects = new HashMap<>();
        Map<MailKind, Body> bodies = new HashMap<>();
        for (MailKind kind : MailKind.values()) {
            subjects.put(kind, variables.subject(kind));
            variables.body(kind).ifPresent(body -> bodies.put(kind, body));
        }
        return new MailTemplates(
                Map.copyOf(subjects),
                Map.copyOf(bodies),
                new AuthTexts(variables.authText("APIKEYS"), variables.authText("OAUTH")));
    }

    /** A FreeMarker file that fails on these values gives way to the built-in body, so that no credential is lost. */
    public Mail mail(MailKind kind, MailValues values) {
        try {
            return compose(kind, values);
        } catch (FileBody.Broken e) {
            LOG.error(
                    "The template file for the {} mail {} The built-in body is sent instead. Try the file with the preview command.",
                    kind.word(),
                    e.getMessage());
            return builtIn(kind, values);
        }
    }

    /** A few lines of HTML that hand over the credential; empty when there is none. */
    public String authText(MailValues values) {
        return values.has(AUTH_TEMPLATE) ? values.get(AUTH_TEMPLATE) : authTexts.render(values);
    }

    /** The HTML body for the values in a JSON file, or for sample values. Wrong input is a {@link StartupFailure}. */
    public String preview(String kind, @Nullable Path valuesFile) {
        MailKind known = Arrays.stream(MailKind.values())
                .filter(candidate -> candidate.word().equalsIgnoreCase(kind))
                .findFirst()
                .orElseThrow(() -> new StartupFailure("There is no mail called '" + Text.line(kind, 40)
                        + "'. Use one of "
                        + Arrays.stream(MailKind.values()).map(MailKind::word).collect(Collectors.joining(", "))
                        + "."));
        try {
            return compose(known, valuesFile == null ? MailValues.sample(known) : new ValuesFile(valuesFile).read())
                    .html();
        } catch (FileBody.Broken e) {
            throw new StartupFailure("The template file for the " + known.word() + " mail " + e.inFull());
        }
    }

    private Mail compose(MailKind kind, MailValues values) {
        Body body = bodies.get(kind);
        if (body == null) {
            return builtIn(kind, values);
        }
        return fromHtml(kind, kind.hasCredential ? withCredentialOnce(body, values) : body.render(values));
    }

    private String withCredentialOnce(Body body, MailValues values) {
        String auth = authText(values);
        MailValues withAuth = values.with(AUTH_TEMPLATE, auth);
        if (body.showsSecrets(withAuth)) {
            boolean addsClientId = authTexts.shows(CLIENT_ID, values) && !body.shows(CLIENT_ID, withAuth);
            boolean onlyRepeats = authTexts.showsSecrets(values) && !addsClientId;
            return body.render(onlyRepeats ? values.with(AUTH_TEMPLATE, "") : withAuth);
        }
        String html = body.render(withAuth);
        return body.usesOldTags() && !auth.isEmpty() && !body.shows(AUTH_TEMPLATE, withAuth)
                ? html + BEFORE_APPENDED + auth
                : html;
    }

    private Mail builtIn(MailKind kind, MailValues values) {
        MailValues withoutCredential = values.withoutKey().withoutClient();
        if (kind.hasCredential && authTexts.isCustom(values)) {
            MailValues rest = authTexts.showsSecrets(values) ? withoutCredential : values;
            return fromHtml(kind, BuiltIn.HTML.render(kind, rest.with(AUTH_TEMPLATE, authText(values))));
        }
        MailValues shown = kind.hasCredential ? values : withoutCredential;
        return new Mail(subject(kind), BuiltIn.HTML.render(kind, shown), BuiltIn.TEXT.render(kind, shown));
    }

    private Mail fromHtml(MailKind kind, String html) {
        return new Mail(subject(kind), html, PlainText.of(html));
    }

    private String subject(MailKind kind) {
        return requireNonNull(subjects.get(kind));
    }
}
