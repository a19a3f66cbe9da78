package io.gatepass.launch;

import io.gatepass.settings.Settings;
import io.gatepass.settings.SettingsGroup;
import java.util.Map;

/** How much is logged, and in which form. Only Gatepass's own loggers follow the level: libraries log secrets at theirs. */
@SettingsGroup
record LogSettings(Level level, Format format) {
    enum Level {
        TRACE,
        DEBUG,
        INFO,
        WARN,
        ERROR
    }

    /** AUTO is lines on a terminal and JSON elsewhere. */
    enum Format {
        AUTO,
        JSON,
        LINE
    }

    static LogSettings from(Settings in) {
        return new LogSettings(in.choice("LOG_LEVEL", Level.INFO), in.choice("LOG_FORMAT", Format.AUTO));
    }

    @SuppressWarnings("SystemConsoleNull") // it is null without a terminal on Java 17 and 25
    Map<String, Object> springProperties() {
        boolean json = format == Format.JSON || (format == Format.AUTO && System.console() == null);
        return Map.of(
                "logging.level.io.gatepass", level.name(), "logging.structured.format.console", json ? "logstash" : "");
    }
}
