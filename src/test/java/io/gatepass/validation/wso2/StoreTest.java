package io.gatepass.validation.wso2;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatepass.gateway.FakeGateway;
import io.gatepass.outside.Fault;
import io.gatepass.testing.TestClock;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class StoreTest {
    private final Store<String, String> store = new Store<>(new TestClock());

    @Test
    void aLoadUndoesNoEventThatCameDuringIt() {
        store.load(put -> {
            store.event("blocked", 5, "BLOCKED", false);
            store.event("deleted", 5, null, true);
            store.event("new", 5, "UNBLOCKED", false);
            put.accept("blocked", "UNBLOCKED");
            put.accept("deleted", "UNBLOCKED");
        });
        assertThat(Stream.of("blocked", "deleted", "new").map(store::get))
                .containsExactly("BLOCKED", null, "UNBLOCKED");
    }

    @Test
    void aRepeatedEventDoesNotUndoWhatALoadFound() {
        store.event("a", 5, "UNBLOCKED", false);
        store.load(put -> put.accept("a", "BLOCKED"));
        store.event("a", 5, "UNBLOCKED", false);
        assertThat(store.get("a")).isEqualTo("BLOCKED");
    }

    @Test
    void aLoadThatBreaksOffRemovesNothing() {
        store.load(put -> put.accept("a", "UNBLOCKED"));
        assertThatThrownBy(() -> store.load(put -> FakeGateway.down())).isInstanceOf(Fault.class);
        assertThat(store.get("a")).isEqualTo("UNBLOCKED");
    }
}
