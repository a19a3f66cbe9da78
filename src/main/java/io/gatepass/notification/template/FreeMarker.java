package io.gatepass.notification.template;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import freemarker.core.HTMLOutputFormat;
import freemarker.core.TemplateClassResolver;
import freemarker.template.Configuration;
import freemarker.template.SimpleObjectWrapper;
import freemarker.template.Template;
import freemarker.template.TemplateException;
import freemarker.template.TemplateExceptionHandler;
import freemarker.template.TemplateModelException;
import java.io.IOException;
import java.io.StringWriter;
import java.util.Locale;
import java.util.Map;

/** How Gatepass runs FreeMarker: with texts and booleans for data, and no way to Java classes or files. */
final class FreeMarker {
    private FreeMarker() {}

    static Configuration confined() {
        var configuration = new Configuration(Configuration.VERSION_2_3_34);
        configuration.setTemplateLoader(null);
        configuration.setNewBuiltinClassResolver(TemplateClassResolver.ALLOWS_NOTHING_RESOLVER);
        configuration.setAPIBuiltinEnabled(false);
        configuration.setObjectWrapper(new SimpleObjectWrapper(Configuration.VERSION_2_3_34));
        configuration.setDefaultEncoding(UTF_8.name());
        configuration.setURLEscapingCharset(UTF_8.name());
        configuration.setLocale(Locale.US);
        configuration.setBooleanFormat("c");
        configuration.setLocalizedLookup(false);
        configuration.setLogTemplateExceptions(false);
        configuration.setWrapUncheckedExceptions(true);
        configuration.setAttemptExceptionReporter((error, environment) -> {});
        configuration.setTemplateExceptionHandler(TemplateExceptionHandler.RETHROW_HANDLER);
        configuration.setTemplateUpdateDelayMilliseconds(Long.MAX_VALUE);
        return configuration;
    }

    static String render(Template template, MailKind kind, MailValues values) throws TemplateException, IOException {
        Map<String, Object> model = values.byName(FreeMarker::markup);
        for (MailField field : MailField.values()) {
            if (field.tag != null) {
                model.put(field.tag, requireNonNull(model.get(field.spelling)));
            }
        }
        model.put("kind", kind.word());
        var text = new StringWriter();
        template.process(model, text);
        return text.toString();
    }

    private static Object markup(String html) {
        try {
            return HTMLOutputFormat.INSTANCE.fromMarkup(html);
        } catch (TemplateModelException e) {
            throw new IllegalStateException(e);
        }
    }
}
