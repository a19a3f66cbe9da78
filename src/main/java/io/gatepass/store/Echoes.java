package io.gatepass.store;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.turbo.TurboFilter;
import ch.qos.logback.core.spi.FilterReply;
import io.gatepass.common.StoreTrouble;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.slf4j.Marker;
import org.springframework.stereotype.Component;

/** Drops the stack traces in which libraries repeat, for each call, what {@link Availability} says once. */
@Component
final class Echoes extends TurboFilter implements AutoCloseable {
    private final LoggerContext logging = (LoggerContext) LoggerFactory.getILoggerFactory();

    Echoes() {
        logging.addTurboFilter(this);
    }

    @Override
    public FilterReply decide(
            @Nullable Marker marker,
            Logger logger,
            Level level,
            @Nullable String format,
            @Nullable Object @Nullable [] values,
            @Nullable Throwable thrown) {
        Object last = thrown != null || values == null || values.length == 0 ? thrown : values[values.length - 1];
        return last instanceof Throwable error
                        && !logger.getName().startsWith("io.gatepass")
                        && StoreTrouble.of(error).isPresent()
                ? FilterReply.DENY
                : FilterReply.NEUTRAL;
    }

    @Override
    public void close() {
        logging.getTurboFilterList().remove(this);
    }
}
