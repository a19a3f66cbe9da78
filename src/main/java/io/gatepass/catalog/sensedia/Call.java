package io.gatepass.catalog.sensedia;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import io.gatepass.apidocs.Incoming;
import io.gatepass.common.Emails;
import io.gatepass.common.Refusal;
import io.gatepass.common.Text;
import io.gatepass.credential.SharedCredentials;
import io.swagger.v3.oas.annotations.media.Schema;
import java.text.Normalizer;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The body of any of the portal's calls. It has no field for the secrets that the portal sends back. */
@JsonIgnoreProperties(ignoreUnknown = true)
@Incoming
@Schema(name = "SensediaCall")
record Call(
        @Nullable String appName,
        @Nullable String appSlug,
        @Nullable String developer,
        @Nullable List<@Nullable Entry> apis,
        @Nullable String updatedAt,
        @Schema(implementation = Kind.class) @Nullable String credentialType,
        @Nullable String apiKeyId,
        @Nullable String clientId) {

    /** An API, or one of its usage plans. */
    @JsonIgnoreProperties(ignoreUnknown = true)
    @Incoming
    @Schema(name = "SensediaEntry")
    record Entry(
            @Schema(requiredMode = Schema.RequiredMode.REQUIRED) @Nullable
            String id,

            @Schema(allowableValues = {"NONE", "ADDED", "REMOVED"}) @Nullable
            String action,

            @Nullable List<@Nullable Entry> usagePlans) {}

    /** A credential as the portal names it. */
    record Named(Kind kind, String id) {
        String key() {
            return kind + " " + id;
        }
    }

    /** The app's id as a holder. A slug counts before a name, and never equals one. */
    String holder() {
        if (!given(developer)) {
            throw Refusal.invalid("developer", "is missing. Send the address of the app's creator.");
        }
        if (!given(appSlug) && !given(appName)) {
            throw Refusal.invalid("appSlug", "and appName are both missing. Send one of them.");
        }
        return SharedCredentials.holderId(
                Sensedia.NAME,
                Emails.fold(requireNonNull(developer).strip()),
                given(appSlug) ? "slug" : "name",
                Normalizer.normalize(app(), Normalizer.Form.NFC));
    }

    /** The app, for people to read. */
    String label() {
        return Text.line(app(), 100);
    }

    @Nullable
    String email() {
        return developer != null && Emails.isValid(developer.strip()) ? developer.strip() : null;
    }

    Optional<Named> named() {
        Kind kind = given(apiKeyId) ? Kind.API_KEY : Kind.CLIENT_CREDENTIALS;
        if (credentialType != null) {
            kind = Arrays.stream(Kind.values())
                    .filter(one -> one.name().equals(credentialType))
                    .findFirst()
                    .orElseThrow(() -> Refusal.invalid("credentialType", "must be API_KEY or CLIENT_CREDENTIALS."));
        }
        String id = kind == Kind.API_KEY ? apiKeyId : clientId;
        if (!given(id) && (given(apiKeyId) || given(clientId))) {
            throw Refusal.invalid(
                    "credentialType",
                    "does not fit the id. Send apiKeyId for API_KEY, and clientId for CLIENT_CREDENTIALS.");
        }
        return given(id) ? Optional.of(new Named(kind, Text.line(requireNonNull(id), 200))) : Optional.empty();
    }

    Optional<Instant> time() {
        try {
            return Optional.ofNullable(updatedAt)
                    .map(text -> ZonedDateTime.parse(text).toInstant());
        } catch (DateTimeParseException e) {
            throw Refusal.invalid(
                    "updatedAt", "is not a time. Write it like 2024-05-06T09:15:42Z or 2024-05-06T09:15:42Z[GMT].");
        }
    }

    /** All that the app is to have after this call. An API that loses every plan it lists is lost too, unless it needs none. */
    Set<Wish> wishes(Kind kind) {
        if (apis == null) {
            throw Refusal.invalid("apis", "is missing. List all of the app's APIs.");
        }
        Set<Wish> wishes = new LinkedHashSet<>();
        for (Entry api : kept(apis, "apis")) {
            String id = requireNonNull(api.id());
            List<@Nullable Entry> listed = api.usagePlans() == null ? List.of() : api.usagePlans();
            List<Entry> plans = kept(listed, "apis.usagePlans");
            plans.forEach(plan -> wishes.add(new Wish(id, plan.id())));
            if (listed.isEmpty() || (plans.isEmpty() && kind == Kind.CLIENT_CREDENTIALS)) {
                wishes.add(new Wish(id, null));
            }
        }
        return wishes;
    }

    private String app() {
        return requireNonNullElse(given(appSlug) ? appSlug : appName, "");
    }

    private static List<Entry> kept(List<@Nullable Entry> entries, String field) {
        List<Entry> kept = new ArrayList<>();
        for (Entry entry : entries) {
            if (entry == null || !given(entry.id())) {
                throw Refusal.invalid(field, "has an entry without an id. Give each its id in AWS.");
            }
            switch (requireNonNullElse(entry.action(), "NONE")) {
                case "NONE", "ADDED" -> kept.add(entry);
                case "REMOVED" -> {}
                default -> throw Refusal.invalid(field + ".action", "must be NONE, ADDED or REMOVED.");
            }
        }
        return kept;
    }

    private static boolean given(@Nullable String text) {
        return text != null && !text.isBlank();
    }
}
