package io.gatepass.gateway.local;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** OpenAPI files for tests. */
final class ApiFiles {
    private ApiFiles() {}

    static String document(String title) {
        return document(title, "header", "X-API-Key");
    }

    static String document(String title, String in, String keyName) {
        return """
                openapi: 3.0.3
                info: {title: %s, version: '1'}
                security: [{key: []}]
                components: {securitySchemes: {key: {type: apiKey, in: %s, name: %s}}}
                """.formatted(title, in, keyName);
    }

    static Path write(Path file, String text) {
        try {
            Files.createDirectories(file.getParent());
            return Files.writeString(file, text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
