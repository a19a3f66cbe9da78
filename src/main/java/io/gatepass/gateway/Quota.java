package io.gatepass.gateway;

import java.util.Locale;

/** How many calls one consumer may make in an interval. */
public record Quota(long limit, Interval interval) {
    /** The intervals that catalogs offer. */
    public enum Interval {
        MINUTE,
        HOUR,
        DAY,
        WEEK,
        MONTH,
        YEAR
    }

    @Override
    public String toString() {
        return limit + " calls per " + interval.name().toLowerCase(Locale.ROOT);
    }
}
