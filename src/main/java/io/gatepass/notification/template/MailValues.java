package io.gatepass.notification.template;

import static io.gatepass.notification.template.MailField.ACTION;
import static io.gatepass.notification.template.MailField.AUTH_TEMPLATE;
import static io.gatepass.notification.template.MailField.CLIENT_ID;
import static io.gatepass.notification.template.MailField.CLIENT_SECRET;
import static io.gatepass.notification.template.MailField.CURL;
import static io.gatepass.notification.template.MailField.EMAIL;
import static io.gatepass.notification.template.MailField.IS_API_KEY;
import static io.gatepass.notification.template.MailField.ITEM_ID;
import static io.gatepass.notification.template.MailField.ITEM_NAME;
import static io.gatepass.notification.template.MailField.ITEM_URL;
import static io.gatepass.notification.template.MailField.KEY;
import static io.gatepass.notification.template.MailField.KEY_HEADER_NAME;
import static io.gatepass.notification.template.MailField.KEY_LOCATION;
import static io.gatepass.notification.template.MailField.KEY_NAME;
import static io.gatepass.notification.template.MailField.MESSAGE;
import static io.gatepass.notification.template.MailField.SUBSCRIPTION_ID;
import static io.gatepass.notification.template.MailField.TOKEN_URL;
import static java.util.Objects.requireNonNullElse;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What one mail is about. A field that was not given is empty. */
public record MailValues(Map<MailField, String> texts, boolean isApiKey) {
    public static MailValues empty(boolean isApiKey) {
        return new MailValues(Map.of(), isApiKey);
    }

    static MailValues sample(MailKind kind) {
        return kind.hasCredential
                ? sampleKey()
                : sampleItem(false).with(MESSAGE, "The reason or the error stands here.");
    }

    static MailValues sampleKey() {
        return sampleItem(true)
                .with(KEY, "sample-api-key")
                .with(KEY_NAME, "X-API-Key")
                .with(KEY_HEADER_NAME, "X-API-Key")
                .with(KEY_LOCATION, "header")
                .with(CURL, "curl -H 'X-API-Key: sample-api-key' 'https://api.example.com/orders'");
    }

    static MailValues sampleClient() {
        return sampleItem(false)
                .with(CLIENT_ID, "sample-client-id")
                .with(CLIENT_SECRET, "sample-client-secret")
                .with(TOKEN_URL, "https://login.example.com/token")
                .with(CURL, "curl -u 'sample-client-id:sample-client-secret' 'https://login.example.com/token'");
    }

    private static MailValues sampleItem(boolean isApiKey) {
        return empty(isApiKey)
                .with(ITEM_ID, "orders")
                .with(ITEM_NAME, "Orders")
                .with(ITEM_URL, "https://catalog.example.com/apis/orders")
                .with(SUBSCRIPTION_ID, "sample-subscription")
                .with(ACTION, "SAMPLE_STATE")
                .with(EMAIL, "dev@example.com");
    }

    public MailValues with(MailField field, @Nullable String text) {
        Map<MailField, String> changed = new HashMap<>(texts);
        changed.put(field, requireNonNullElse(text, ""));
        return new MailValues(Map.copyOf(changed), isApiKey);
    }

    String get(MailField field) {
        return texts.getOrDefault(field, "");
    }

    boolean has(MailField field) {
        return !get(field).isEmpty();
    }

    MailValues withoutKey() {
        return with(KEY, "").with(CURL, "");
    }

    MailValues withoutClient() {
        return with(CLIENT_ID, "").with(CLIENT_SECRET, "").with(TOKEN_URL, "").with(CURL, "");
    }

    /** The fields by the names that templates use, with the auth text in the form in which the engine takes HTML. */
    Map<String, Object> byName(Function<String, Object> html) {
        Map<String, Object> named = new HashMap<>();
        for (MailField field : MailField.values()) {
            named.put(field.spelling, field == AUTH_TEMPLATE ? html.apply(get(field)) : get(field));
        }
        IS_API_KEY.forEach(name -> named.put(name, isApiKey));
        return named;
    }

    @Override
    public String toString() {
        return "values for " + get(ITEM_ID);
    }
}
