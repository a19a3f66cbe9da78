package io.gatepass.crash;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.testing.Client;
import io.gatepass.testing.Reply;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The instances behind one address, as a client sees them that tries the next when one does not answer. */
record Cluster(List<Instance> instances, Progress progress, AtomicInteger turn) implements AutoCloseable {
    Cluster(List<Instance> instances, Progress progress) {
        this(instances, progress, new AtomicInteger());
    }

    /** Repeats the call until an instance answers it with less than 500. */
    Reply call(Function<Client, Reply> call) {
        var last = new AtomicReference<Optional<Reply>>();
        boolean answered = progress.awaitQuietly(() -> {
            last.set(once(call));
            return last.get().isPresent();
        });
        assertThat(answered).as("An instance answers").isTrue();
        return last.get().orElseThrow();
    }

    /** Empty when it is not known what came of the call. */
    Optional<Reply> once(Function<Client, Reply> call) {
        Instance next = instances.get(Math.floorMod(turn.getAndIncrement(), instances.size()));
        try {
            return Optional.of(call.apply(next.api)).filter(reply -> reply.status() < 500);
        } catch (UncheckedIOException down) {
            return Optional.empty();
        }
    }

    /** The id of every listed API by its externalId. */
    Map<String, String> apiIds() {
        return call(api -> api.get("/apis")).items().stream()
                .collect(Collectors.toMap(
                        api -> api.path("externalId").asString(),
                        api -> api.path("id").asString()));
    }

    @Override
    public void close() throws IOException {
        for (Instance instance : instances) {
            instance.close();
        }
    }
}
