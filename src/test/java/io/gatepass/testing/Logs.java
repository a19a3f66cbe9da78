package io.gatepass.testing;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.AppenderBase;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** Keeps every line that is logged while the tests run; see logback-test.xml. */
public final class Logs extends AppenderBase<ILoggingEvent> {
    private static final Queue<String> LINES = new ConcurrentLinkedQueue<>();

    /** The lines that contain all of these, each starting with its level. */
    public static List<String> with(String... parts) {
        return LINES.stream()
                .filter(line -> Arrays.stream(parts).allMatch(line::contains))
                .toList();
    }

    @Override
    protected void append(ILoggingEvent event) {
        LINES.add(event.getLevel() + " " + event.getFormattedMessage()
                + ThrowableProxyUtil.asString(event.getThrowableProxy()));
    }
}
