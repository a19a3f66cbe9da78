package io.gatepass.notification.template;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The few lines of HTML that hand over a credential: the operator's for its type, or else Gatepass's own. */
record AuthTexts(Optional<Body> apiKey, Optional<Body> oauth) implements Body {
    /** Empty when there is no credential. */
    @Override
    public String render(MailValues values) {
        List<String> parts = new ArrayList<>();
        if (isKey(values)) {
            parts.add(apiKey.map(text -> text.render(values)).orElseGet(() -> builtIn(values.withoutClient())));
        }
        if (isClient(values)) {
            parts.add(oauth.map(text -> text.render(values)).orElseGet(() -> builtIn(values.withoutKey())));
        }
        return String.join("<br>", parts);
    }

    boolean isCustom(MailValues values) {
        return (isKey(values) && apiKey.isPresent()) || (isClient(values) && oauth.isPresent());
    }

    private static boolean isKey(MailValues values) {
        return values.isApiKey() || (values.has(MailField.KEY) && !isClient(values));
    }

    private static boolean isClient(MailValues values) {
        return values.has(MailField.CLIENT_ID) || values.has(MailField.CLIENT_SECRET);
    }

    private static String builtIn(MailValues values) {
        return BuiltIn.AUTH.render(MailKind.SUBSCRIBE, values).strip();
    }
}
