package io.gatepass.gateway.local;

import io.gatepass.common.StatusSource;
import io.gatepass.common.Text;
import io.gatepass.common.Threads;
import io.gatepass.discovery.Apis;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;

/**
 * Keeps this instance's {@link KeyTable} level with the database. Every instance has to do so for itself, which is why
 * this is a thread and not a job.
 */
@Component
@ConditionalOnBean(LocalSettings.class)
final class Follower implements SmartInitializingSingleton, StatusSource, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Follower.class);
    private static final long POLL_MILLIS = 200;

    private final StoredKeys store;
    private final Apis apis;
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(Threads.named("local-keys"));
    private volatile @Nullable KeyTable table;
    private volatile @Nullable String trouble;
    private long revision;

    Follower(StoredKeys store, Apis apis) {
        this.store = store;
        this.apis = apis;
    }

    /** Null until the first load is complete. */
    @Nullable
    KeyTable table() {
        return table;
    }

    /** On return, the table has every change that was committed before the call. */
    synchronized void catchUp() {
        long latest = store.revision();
        KeyTable current = table;
        // A revision that went back means that the database was restored.
        if (current == null || latest < revision) {
            var loaded = new KeyTable();
            apis.on(LocalGateway.NAME).forEach(loaded::apply);
            store.keysChangedAfter(0, loaded::apply);
            table = loaded;
        } else if (latest > revision) {
            store.keysChangedAfter(revision, current::apply);
            store.apisChangedAfter(revision).forEach(id -> current.apply(apis.get(id)));
        }
        revision = latest;
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // poll reports its own failures
    public void afterSingletonsInstantiated() {
        catchUp();
        timer.scheduleWithFixedDelay(this::poll, POLL_MILLIS, POLL_MILLIS, TimeUnit.MILLISECONDS);
    }

    @Override
    public List<Check> checks() {
        return List.of(new Check(LocalGateway.NAME, trouble));
    }

    @Override
    public void close() {
        timer.shutdown();
    }

    private void poll() {
        try {
            catchUp();
            if (trouble != null) {
                trouble = null;
                LOG.info("The local gateway's keys are up to date again");
            }
        } catch (RuntimeException e) {
            if (trouble == null && !timer.isShutdown()) {
                trouble = "The local gateway cannot read its keys (" + Text.cause(e)
                        + ") and answers from those it has. Check the database.";
                LOG.warn(trouble);
            }
        }
    }
}
