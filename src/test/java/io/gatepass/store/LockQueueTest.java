package io.gatepass.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.gatepass.outside.Turns;
import io.gatepass.outside.Urgency;
import io.gatepass.testing.Eventually;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LockQueueTest {
    private final LockQueue queue = new LockQueue();

    @Test
    void aCrowdIsSentAwayForLongerAndLongerButARevocationIsNot() {
        List<Duration> away = Stream.generate(() -> queue.join(Urgency.PROVISIONING))
                .limit(2000)
                .toList();

        assertThat(away.subList(0, 2)).containsOnly(Duration.ZERO);
        assertThat(away.subList(2, 2000)).allMatch(wait -> !wait.isZero() && wait.getSeconds() <= 30);
        assertThat(away.get(1999)).isEqualTo(Duration.ofSeconds(30));
        assertThat(queue.join(Urgency.REVOCATION)).isZero();
    }

    @Test
    void theHolderGoesFirstElsewhereWhileARevocationWaitsForIt() throws InterruptedException {
        var rateLimit = new Turns();
        rateLimit.enter(Duration.ZERO);
        Queue<String> served = new ConcurrentLinkedQueue<>();
        for (String name : List.of("earlier", "holder")) {
            var thread = new Thread(() -> Urgency.PROVISIONING.apply(() -> {
                if (name.equals("holder")) {
                    queue.begin();
                }
                assertThatCode(() -> rateLimit.enter(Duration.ofMinutes(1))).doesNotThrowAnyException();
                served.add(name);
                rateLimit.leave();
                return name;
            }));
            thread.start();
            Eventually.get(thread::getState, state -> state == Thread.State.TIMED_WAITING);
        }

        queue.join(Urgency.REVOCATION);
        rateLimit.leave();

        Eventually.holds(() -> assertThat(served).containsExactly("holder", "earlier"));
    }
}
