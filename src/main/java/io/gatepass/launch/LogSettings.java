package io.gatepass.launch;

import io.gatepass.settings.Settings;
import io.gatepass.settings.SettingsGroup;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * How much is logged, where and in which form. Only Gatepass's own loggers follow the level: libraries log secrets at theirs.
 *
 * @param maskedWords a setting whose name holds one of these is shown masked, as secrets always are
 * @param cleanAfterDays 0 keeps rotated files whatever their age
 */
@SettingsGroup
record LogSettings(
        Level level,
        Format format,
        Output output,
        List<String> maskedWords,
        Path file,
        int rotateBytes,
        int keepFiles,
        int cleanAfterDays) {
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

    enum Output {
        STDOUT,
        FILE,
        BOTH
    }

    static LogSettings from(Settings in) {
        Output output = in.choice("LOG_OUTPUT", Output.STDOUT);
        Settings file = in.when(output != Output.STDOUT, "LOG_OUTPUT is stdout");
        return new LogSettings(
                in.choice("LOG_LEVEL", Level.INFO),
                in.choice("LOG_FORMAT", Format.AUTO),
                output,
                in.list("LOG_MASKEDVALUES"),
                file.path("LOG_FILE_PATH", "logs").resolve(file.path("LOG_FILE_NAME", "gatepass.log")),
                file.integer("LOG_FILE_ROTATEEVERYBYTES", 1_048_576, 1, 999_999_999),
                file.integer("LOG_FILE_KEEPFILES", 7, 0, LogFile.MAX_FILES),
                file.integer("LOG_FILE_CLEANBACKUPS", 0, 0, 36_500));
    }

    boolean masks(String name) {
        return maskedWords.stream()
                .anyMatch(word -> name.contains(word.toUpperCase(Locale.ROOT).replace('.', '_')));
    }

    @SuppressWarnings("SystemConsoleNull") // it is null without a terminal on Java 17 and 25
    Map<String, Object> springProperties() {
        boolean json = format == Format.JSON || (format == Format.AUTO && System.console() == null);
        return Map.of(
                "logging.level.io.gatepass",
                level.name(),
                "logging.structured.format.console",
                json ? LogFile.JSON : "",
                "logging.pattern.console",
                LogFile.pattern("%clr(%-5p)"));
    }
}
