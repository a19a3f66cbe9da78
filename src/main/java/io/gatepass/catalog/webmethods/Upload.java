package io.gatepass.catalog.webmethods;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.gatepass.common.Hashes;
import io.gatepass.common.Json;
import io.gatepass.discovery.Api;
import io.gatepass.gateway.Definition;
import io.gatepass.outside.HttpCall;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An API's definition as the portal imports it. */
record Upload(String type, String fileName, String text) {
    /** An API without a definition that the portal reads gets one without operations, so that it can still be asked for. */
    static Upload of(Api api, @Nullable Definition definition) {
        if (definition == null || definition.kind() == Definition.Kind.OTHER) {
            var info = Map.of(
                    "title",
                    api.title(),
                    "version",
                    requireNonNullElse(api.version(), "1"),
                    "description",
                    requireNonNullElse(api.description(), ""));
            return new Upload(
                    "Swagger", "api.json", Json.write(Map.of("swagger", "2.0", "info", info, "paths", Map.of())));
        }
        return definition.kind() == Definition.Kind.WSDL
                ? new Upload("WSDL", "api.wsdl", definition.text())
                : new Upload(
                        "Swagger",
                        definition.mediaType().contains("json") ? "api.json" : "api.yaml",
                        definition.text());
    }

    String hash() {
        return Hashes.hex(text);
    }

    /** No text holds its own hash, which makes that a safe boundary. */
    HttpCall into(HttpCall call) {
        String boundary = hash();
        String body = "--" + boundary + "\r\nContent-Disposition: form-data; name=\"api-package\"; filename=\""
                + fileName + "\"\r\nContent-Type: application/octet-stream\r\n\r\n" + text + "\r\n--" + boundary
                + "--\r\n";
        return call.query("type", type)
                .query("async", "false")
                .body("multipart/form-data; boundary=" + boundary, body.getBytes(UTF_8));
    }
}
