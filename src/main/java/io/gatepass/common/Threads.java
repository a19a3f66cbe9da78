package io.gatepass.common;

import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/** Threads that carry their purpose in their name and do not keep the process alive. */
public final class Threads {
    private static final Logger LOG = LoggerFactory.getLogger(Threads.class);

    private Threads() {}

    public static ThreadFactory named(String purpose) {
        var factory = new CustomizableThreadFactory(purpose + "-");
        factory.setDaemon(true);
        return work -> {
            Thread thread = factory.newThread(work);
            thread.setUncaughtExceptionHandler(Threads::report);
            return thread;
        };
    }

    /** A pool with a queue, whose threads exist only while there is work. */
    public static ThreadPoolExecutor pool(String purpose, int size) {
        var pool =
                new ThreadPoolExecutor(size, size, 30, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), named(purpose));
        pool.allowCoreThreadTimeOut(true);
        return pool;
    }

    /** Trouble with the database is logged once, by those who watch it. */
    private static void report(Thread thread, Throwable error) {
        if (StoreTrouble.of(error).isEmpty()) {
            LOG.error("Unexpected error in the thread {}", thread.getName(), error);
        }
    }
}
