package io.gatepass.outside;

import io.gatepass.common.Json;
import java.net.http.HttpHeaders;
import java.time.Clock;
import java.time.Duration;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/** What an outside system answered. */
public final class HttpReply {
    private final Http.Peer peer;
    private final int status;
    private final HttpHeaders headers;
    private final Optional<byte[]> body;

    HttpReply(Http.Peer peer, int status, HttpHeaders headers, Optional<byte[]> body) {
        this.peer = peer;
        this.status = status;
        this.headers = headers;
        this.body = body;
    }

    public int status() {
        return status;
    }

    public boolean ok() {
        return status / 100 == 2;
    }

    public Optional<String> header(String name) {
        return headers.firstValue(name);
    }

    /** Refuses a body that is over the call's limit. */
    public byte[] bytes() {
        return body.orElseThrow(() ->
                Fault.refusal(CommonFault.REPLY_TOO_LARGE, peer + " sent more than Gatepass reads of such a reply."));
    }

    /** Anything but JSON, such as a proxy's error page, counts as an outage. */
    public JsonNode json() {
        JsonNode json = parse(bytes());
        if (json.isMissingNode()) {
            throw Fault.outage(
                    CommonFault.UNEXPECTED_REPLY, peer + " answered " + status + " with something other than JSON.");
        }
        return json;
    }

    /** The body of an error, where a missing node stands for one that is not JSON. */
    public JsonNode jsonIfAny() {
        return body.map(HttpReply::parse).orElse(MissingNode.getInstance());
    }

    /** The Retry-After header, in seconds or as a date. */
    public @Nullable Duration retryAfter(Clock clock) {
        String value = header("Retry-After").orElse("").strip();
        try {
            return value.matches("\\d{1,9}")
                    ? Duration.ofSeconds(Long.parseLong(value))
                    : Duration.between(
                            clock.instant(), ZonedDateTime.parse(value, DateTimeFormatter.RFC_1123_DATE_TIME));
        } catch (DateTimeParseException e) {
            return null;
        }
    }

    private static JsonNode parse(byte[] bytes) {
        try {
            return Json.MAPPER.readTree(bytes);
        } catch (JacksonException e) {
            return MissingNode.getInstance();
        }
    }
}
