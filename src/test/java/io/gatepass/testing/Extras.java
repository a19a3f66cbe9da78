package io.gatepass.testing;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** What some tests need beyond Java. Without it they are skipped on a user's machine, and fail when CI=true. */
public final class Extras {
    private Extras() {}

    public static void require(boolean available, String what) {
        if (!available && "true".equals(System.getenv("CI"))) {
            throw new AssertionError("CI=true, but this is missing: " + what);
        }
        Assumptions.assumeTrue(available, "Skipped, because this is missing: " + what);
    }

    /** A program on the PATH or in /usr/sbin. */
    public static Path program(String name) {
        Optional<Path> found = Stream.concat(
                        Arrays.stream(System.getenv("PATH").split(File.pathSeparator)), Stream.of("/usr/sbin"))
                .map(folder -> Path.of(folder, name))
                .filter(Files::isExecutable)
                .findFirst();
        require(found.isPresent(), name);
        return found.orElseThrow();
    }

    /** A vendor's file, which is read in place beside the project. */
    public static Path shared(String name) {
        Path file = Path.of("..", "shared").resolve(name);
        require(Files.exists(file), file.toString());
        return file;
    }
}
