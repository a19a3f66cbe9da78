package io.gatepass.bench;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Locale;

/** Collects what one run of the benchmarks measures in target/figures.txt. */
final class Figures {
    private static final StringBuilder LINES = new StringBuilder();

    private Figures() {}

    static void print(String format, Object... values) {
        LINES.append(String.format(Locale.ROOT, format + "%n", values));
        try {
            Files.writeString(Path.of("target", "figures.txt"), LINES);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The least value that this share of all values does not exceed: 0.5 gives the median. */
    static double percentile(Collection<? extends Number> values, double share) {
        double[] sorted =
                values.stream().mapToDouble(Number::doubleValue).sorted().toArray();
        return sorted[(int) Math.ceil(share * sorted.length) - 1];
    }
}
