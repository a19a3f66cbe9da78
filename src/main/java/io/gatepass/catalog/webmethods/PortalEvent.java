package io.gatepass.catalog.webmethods;

import io.gatepass.common.Emails;
import io.gatepass.common.Hashes;
import io.gatepass.common.Json;
import io.gatepass.common.Secret;
import io.gatepass.common.Text;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** An event as the portal wrote it. Any field may be missing or of another type, and then reads as empty. */
record PortalEvent(JsonNode raw) {
    private static final Pattern SECRET_FIELD = Pattern.compile("(?is).*(password|secret|api_?key).*|.*token");
    private static final int LONGEST_ID = 200;

    /** What an event asks for. An access token and a package subscription live the same life. */
    enum Kind {
        REQUEST,
        RENEW,
        REVOKE,
        APPLICATION_UPDATE,
        USER_SIGNUP,
        UPDATE_USER,
        DELETE_USER,
        UNKNOWN
    }

    /** Without the values that may be secrets, since nobody knows all that a portal puts into an event. */
    static PortalEvent of(JsonNode json) {
        JsonNode copy = json.deepCopy();
        mask(copy);
        return new PortalEvent(copy);
    }

    String id() {
        String id = text(raw.has("eventid") ? "/eventid" : "/eventId");
        return id.matches("[\\w-]+") ? id : "";
    }

    /** What it is stored under, also when it has no id. */
    String key() {
        return id().isEmpty() ? "unnamed-" + Hashes.hex(Json.write(raw)).substring(0, 24) : id();
    }

    String type() {
        return text("/type");
    }

    Kind kind() {
        return switch (type()) {
            case "REQUEST_ACCESS_TOKEN", "REQUEST_SUBSCRIPTION" -> Kind.REQUEST;
            case "RENEW_ACCESS_TOKEN", "RENEW_SUBSCRIPTION" -> Kind.RENEW;
            case "REVOKE_ACCESS_TOKEN", "REVOKE_SUBSCRIPTION" -> Kind.REVOKE;
            case "APPLICATION_UPDATE", "USER_SIGNUP", "UPDATE_USER", "DELETE_USER" -> Kind.valueOf(type());
            default -> Kind.UNKNOWN;
        };
    }

    boolean isAboutPackage() {
        return kind() != Kind.UNKNOWN && type().endsWith("_SUBSCRIPTION");
    }

    String status() {
        return text("/status");
    }

    /** In the portal's unknown zone, so it is good only for comparing with another event's, as text. */
    String created() {
        return text("/creationdate");
    }

    String userId() {
        return text("/executor/id");
    }

    @Nullable
    String email() {
        String email = raw.at("/executor/email").asString("").strip();
        return Emails.isValid(email) ? email : null;
    }

    String sourceId() {
        return text("/source/id");
    }

    JsonNode context(String key) {
        return raw.path("contextdata").path(key);
    }

    /** The ids that the event gives under these keys of its contextdata. */
    List<String> ids(List<String> keys) {
        return keys.stream()
                .map(key -> Text.line(context(key).asString(""), LONGEST_ID))
                .filter(id -> !id.isEmpty())
                .distinct()
                .toList();
    }

    private String text(String pointer) {
        return Text.line(raw.at(pointer).asString(""), LONGEST_ID);
    }

    private static void mask(JsonNode json) {
        if (json instanceof ObjectNode object) {
            List.copyOf(object.propertyNames()).stream()
                    .filter(name -> SECRET_FIELD.matcher(name).matches())
                    .forEach(name -> object.put(name, Secret.MASK));
        }
        json.valueStream().forEach(PortalEvent::mask);
    }
}
