package io.gatepass.gateway.azure;

import io.gatepass.common.Ids;
import java.time.Clock;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The blob storage that exports are fetched from. A link has a raw space and an encoded signature, and lasts five minutes. */
final class FakeStorage implements AutoCloseable {
    final FakeOrigin origin = new FakeOrigin(this::handle);

    private final Clock clock;
    private final Map<String, Blob> blobs = new ConcurrentHashMap<>();

    private record Blob(String text, Instant expires) {}

    FakeStorage(Clock clock) {
        this.clock = clock;
    }

    String store(String name, String text) {
        String query = "sv=2017-04-17&sr=b&sig=signed" + Ids.random(16) + "%2B%3D&se=2030-01-01T00:00:00Z&sp=r";
        blobs.put(query, new Blob(text, clock.instant().plusSeconds(300)));
        return origin.url() + "/api-export/" + name.replaceAll("[?#%]", "_") + "?" + query;
    }

    private FakeReply handle(FakeCall call) {
        Blob blob = blobs.get(String.valueOf(call.uri().getRawQuery()));
        return blob == null
                        || call.header("Authorization") != null
                        || clock.instant().isAfter(blob.expires())
                ? new FakeReply(403, Map.of(), "<Error><Code>AuthenticationFailed</Code></Error>")
                : new FakeReply(200, Map.of("Content-Type", "application/octet-stream"), "\uFEFF" + blob.text());
    }

    @Override
    public void close() {
        origin.close();
    }
}
