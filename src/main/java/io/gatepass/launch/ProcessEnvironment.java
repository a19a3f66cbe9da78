package io.gatepass.launch;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** The variables of this process. */
public final class ProcessEnvironment {
    private static final Path RAW = Path.of("/proc/self/environ");

    private ProcessEnvironment() {}

    /** In a container without a locale, Java decodes variables as ASCII and spoils every other letter. Linux still has the bytes. */
    public static Map<String, String> read() {
        Map<String, String> variables = new HashMap<>(System.getenv());
        if (variables.values().stream().anyMatch(value -> value.contains("\uFFFD")) && Files.isReadable(RAW)) {
            try {
                for (String entry : new String(Files.readAllBytes(RAW), UTF_8).split("\0", -1)) {
                    String[] pair = entry.split("=", 2);
                    variables.computeIfPresent(pair[0], (name, value) -> pair[pair.length - 1]);
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return variables;
    }
}
