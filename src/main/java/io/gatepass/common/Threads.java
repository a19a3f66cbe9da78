package io.gatepass.common;

import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/** Threads that carry their purpose in their name and do not keep the process alive. */
public final class Threads {
    private Threads() {}

    public static ThreadFactory named(String purpose) {
        var factory = new CustomizableThreadFactory(purpose + "-");
        factory.setDaemon(true);
        return factory;
    }

    /** A pool with a queue, whose threads exist only while there is work. */
    public static ThreadPoolExecutor pool(String purpose, int size) {
        var pool =
                new ThreadPoolExecutor(size, size, 30, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), named(purpose));
        pool.allowCoreThreadTimeOut(true);
        return pool;
    }
}
