package io.gatepass.notification.template;

import java.util.List;
import java.util.stream.Stream;

/** HTML that an operator wrote. */
interface Body {
    String render(MailValues values);

    /** Whether it is in the older style, which counts on the auth text being appended. */
    default boolean usesOldTags() {
        return false;
    }

    /**
     * Whether the body itself writes this field when it has these values. A stand-in is looked for, since the real value
     * may be escaped, or so short that it occurs by chance.
     */
    default boolean shows(MailField field, MailValues values) {
        if (!values.has(field)) {
            return false;
        }
        String standIn = "standin7c1f0b9e4d2a";
        return render(values.with(MailField.AUTH_TEMPLATE, values.has(MailField.AUTH_TEMPLATE) ? "auth" : "")
                        .with(MailField.CURL, values.get(MailField.CURL).replace(values.get(field), standIn))
                        .with(field, standIn))
                .contains(standIn);
    }

    /** Whether the values have a secret, and the body itself writes every secret they have. */
    default boolean showsSecrets(MailValues values) {
        List<MailField> secrets = Stream.of(MailField.KEY, MailField.CLIENT_SECRET)
                .filter(values::has)
                .toList();
        return !secrets.isEmpty() && secrets.stream().allMatch(secret -> shows(secret, values));
    }
}
