package io.gatepass.common;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import org.springframework.core.io.ClassPathResource;

/** The version of this build. */
public final class Version {
    private static final String CURRENT = read();

    private Version() {}

    public static String current() {
        return CURRENT;
    }

    private static String read() {
        try {
            return new ClassPathResource("application.properties")
                    .getContentAsString(UTF_8)
                    .lines()
                    .filter(line -> line.startsWith("spring.application.version="))
                    .findFirst()
                    .orElseThrow()
                    .replaceFirst(".*=", "");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
