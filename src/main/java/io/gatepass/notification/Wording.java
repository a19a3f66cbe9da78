package io.gatepass.notification;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import freemarker.template.Configuration;
import freemarker.template.TemplateException;
import freemarker.template.TemplateExceptionHandler;
import io.gatepass.common.Json;
import java.io.IOException;
import java.io.StringWriter;
import java.util.HashMap;
import java.util.Map;
import org.springframework.stereotype.Component;

/** Gatepass's own texts for a notice. The HTML templates escape every value. */
@Component
public final class Wording {
    private final Configuration templates = new Configuration(Configuration.VERSION_2_3_34);

    Wording() {
        templates.setClassForTemplateLoading(Wording.class, "/mail");
        templates.setDefaultEncoding(UTF_8.name());
        templates.setLocalizedLookup(false);
        templates.setLogTemplateExceptions(false);
        templates.setTemplateExceptionHandler(TemplateExceptionHandler.RETHROW_HANDLER);
        templates.setTemplateUpdateDelayMilliseconds(Long.MAX_VALUE);
    }

    public String html(Notice notice) {
        return render("body.ftlh", notice);
    }

    public String text(Notice notice) {
        return render("body.ftl", notice);
    }

    /** A few lines of HTML that hand over the credential; empty when there is none. */
    public String authText(Notice notice) {
        return render("auth.ftlh", notice).strip();
    }

    private String render(String template, Notice notice) {
        Map<String, Object> model = new HashMap<>();
        model.put("event", notice.notification().event().word());
        model.put("message", requireNonNullElse(notice.notification().message(), ""));
        model.put("subscriptionId", notice.subscription().id());
        model.put("apiName", notice.api().title());
        model.put("apiUrl", notice.apiUrl());
        if (notice.credential() != null) {
            model.put("credential", Json.MAPPER.convertValue(notice.credential(), Map.class));
        }
        var text = new StringWriter();
        try {
            templates.getTemplate(template).process(model, text);
        } catch (IOException | TemplateException e) {
            throw new IllegalStateException("The built-in template " + template + " is broken", e);
        }
        return text.toString();
    }
}
