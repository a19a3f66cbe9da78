package io.gatepass.bench;

import java.util.Collection;
import java.util.Locale;

/** Reports what the benchmarks measure. */
final class Figures {
    private Figures() {}

    static void print(String format, Object... values) {
        System.out.println("FIGURE " + String.format(Locale.ROOT, format, values));
    }

    /** The least value that this share of all values does not exceed: 0.5 gives the median. */
    static double percentile(Collection<? extends Number> values, double share) {
        double[] sorted =
                values.stream().mapToDouble(Number::doubleValue).sorted().toArray();
        return sorted[(int) Math.ceil(share * sorted.length) - 1];
    }
}
