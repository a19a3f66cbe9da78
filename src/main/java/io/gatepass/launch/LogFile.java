package io.gatepass.launch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.encoder.PatternLayoutEncoder;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.encoder.Encoder;
import ch.qos.logback.core.rolling.FixedWindowRollingPolicy;
import ch.qos.logback.core.rolling.RollingFileAppender;
import ch.qos.logback.core.rolling.TriggeringPolicyBase;
import io.gatepass.common.StartupFailure;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Clock;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.logging.logback.StructuredLogEncoder;

/** Writes the log to a file that rotates by size, as NAME.1 (the newest), NAME.2 and so on. */
final class LogFile extends FixedWindowRollingPolicy {
    static final int MAX_FILES = 1000;
    static final String JSON = "logstash";

    private final LogSettings settings;
    private final Clock clock;

    private LogFile(LogSettings settings, Clock clock) {
        this.settings = settings;
        this.clock = clock;
    }

    /** A line break in someone's text must not start what looks like a line of ours. */
    static String pattern(String level) {
        return "%d{yyyy-MM-dd'T'HH:mm:ss.SSSXXX} " + level + " %replace(%m){'[\\p{Cc}]+', ' '}%n%ex";
    }

    static void attach(LogSettings settings, Clock clock) {
        if (settings.output() == LogSettings.Output.STDOUT) {
            return;
        }
        Path file = settings.file().toAbsolutePath();
        try {
            Files.createDirectories(requireNonNull(file.getParent()));
            Files.write(file, new byte[0], StandardOpenOption.CREATE, StandardOpenOption.APPEND);
        } catch (IOException e) {
            throw new StartupFailure("LOG_FILE_PATH and LOG_FILE_NAME (" + file + ") cannot be written: "
                    + e.getClass().getSimpleName() + ". Name a folder that this user can write to.");
        }
        var context = (LoggerContext) LoggerFactory.getILoggerFactory();
        var appender = new RollingFileAppender<ILoggingEvent>();
        appender.setContext(context);
        appender.setName("FILE");
        appender.setFile(file.toString());
        appender.setEncoder(encoder(settings, context));
        var rolling = new LogFile(settings, clock);
        rolling.setContext(context);
        rolling.setParent(appender);
        rolling.setFileNamePattern(file.toString().replace('\\', '/').replace("%", "\\%") + ".%i");
        rolling.setMaxIndex(settings.keepFiles() == 0 ? MAX_FILES : settings.keepFiles());
        rolling.start();
        rolling.removeOldFiles();
        // Logback's own policy looks at the size only once a minute.
        var bySize = new TriggeringPolicyBase<ILoggingEvent>() {
            @Override
            public boolean isTriggeringEvent(File active, ILoggingEvent event) {
                return active.length() >= settings.rotateBytes();
            }
        };
        bySize.start();
        appender.setRollingPolicy(rolling);
        appender.setTriggeringPolicy(bySize);
        appender.start();
        context.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(appender);
        if (settings.output() == LogSettings.Output.FILE) {
            context.getLogger(Logger.ROOT_LOGGER_NAME).detachAppender("CONSOLE");
        }
    }

    @Override
    public void rollover() {
        super.rollover();
        removeOldFiles();
    }

    @Override
    protected int getMaxWindowSize() {
        return MAX_FILES;
    }

    private void removeOldFiles() {
        long limit = clock.instant()
                .minus(Duration.ofDays(settings.cleanAfterDays()))
                .toEpochMilli();
        for (int index = 1; settings.cleanAfterDays() > 0 && index <= getMaxIndex(); index++) {
            var rotated = new File(settings.file() + "." + index);
            if (rotated.isFile() && rotated.lastModified() < limit && !rotated.delete()) {
                addWarn("Cannot delete " + rotated);
            }
        }
    }

    private static Encoder<ILoggingEvent> encoder(LogSettings settings, LoggerContext context) {
        Encoder<ILoggingEvent> encoder;
        if (settings.format() == LogSettings.Format.LINE) {
            var lines = new PatternLayoutEncoder();
            lines.setPattern(pattern("%-5p"));
            lines.setCharset(UTF_8);
            encoder = lines;
        } else {
            var json = new StructuredLogEncoder();
            json.setFormat(JSON);
            encoder = json;
        }
        encoder.setContext(context);
        encoder.start();
        return encoder;
    }
}
