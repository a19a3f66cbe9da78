package io.gatepass.notification.template;

import io.gatepass.notification.template.go.GoTemplate;
import io.gatepass.notification.template.go.Type;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** A body or an auth text in Go's syntax, in the older tags, or in both. */
record GoBody(GoTemplate template) implements Body {
    private static final Map<String, String> TAGS = tags();

    /** An auth text cannot show itself. */
    static GoBody parse(String source, boolean isAuthText) {
        Map<String, Type> fields = new HashMap<>();
        Arrays.stream(MailField.values())
                .filter(field -> !isAuthText || field != MailField.AUTH_TEMPLATE)
                .forEach(field -> fields.put(field.spelling, Type.STRING));
        MailField.IS_API_KEY.forEach(name -> fields.put(name, Type.BOOL));
        return new GoBody(GoTemplate.parse(source, fields, TAGS));
    }

    @Override
    public String render(MailValues values) {
        return template.render(values.byName(GoTemplate.Insert::new));
    }

    @Override
    public boolean usesOldTags() {
        return template.tagsUsed().stream().anyMatch(tag -> tag.startsWith("$"));
    }

    private static Map<String, String> tags() {
        Map<String, String> tags = new HashMap<>();
        for (MailField field : MailField.values()) {
            if (field.tag != null) {
                tags.put("${" + field.tag + "}", field.spelling);
            }
        }
        // The vendor's agent replaces this very text before it parses, so it works inside with too.
        tags.put("{{.AuthTemplate}}", MailField.AUTH_TEMPLATE.spelling);
        return Map.copyOf(tags);
    }
}
