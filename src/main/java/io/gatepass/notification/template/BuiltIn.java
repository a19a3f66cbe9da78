package io.gatepass.notification.template;

import freemarker.template.Configuration;
import freemarker.template.TemplateException;
import java.io.IOException;

/** Gatepass's own texts. */
enum BuiltIn {
    HTML("body.ftlh"),
    TEXT("body.ftl"),
    AUTH("auth.ftlh");

    private static final Configuration TEMPLATES = FreeMarker.confined();

    static {
        TEMPLATES.setClassForTemplateLoading(BuiltIn.class, "/mail");
    }

    private final String file;

    BuiltIn(String file) {
        this.file = file;
    }

    String render(MailKind kind, MailValues values) {
        try {
            return FreeMarker.render(TEMPLATES.getTemplate(file), kind, values);
        } catch (IOException | TemplateException e) {
            throw new IllegalStateException("The built-in template " + file + " is broken", e);
        }
    }
}
