package io.gatepass.gateway.aws;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.gatepass.gateway.ApiRef;
import io.gatepass.gateway.DiscoveredApi;
import io.gatepass.gateway.Holder;
import io.gatepass.gateway.RecordedScan;
import io.gatepass.outside.Fault;
import io.gatepass.testing.Eventually;
import io.gatepass.testing.TestClock;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class AwsRateLimitTest {
    private final TestClock clock = new TestClock();

    @AutoClose
    private final FakeApiGateway aws = new FakeApiGateway();

    @AutoClose
    private final AwsGateway gateway = Adapters.on(aws, Map.of("AWS_RATELIMIT", "10"), clock);

    private final ApiRef ref = aws.publish("orders");
    private final DiscoveredApi orders = RecordedScan.of(gateway).found.get(ref);

    @Test
    void aSecondPlanUpdateIsPutOffWithoutCallingAws() {
        aws.trouble().enforceRateLimits(clock);
        String silver = aws.makePlan("silver");
        Holder.single(gateway).grant(orders, aws.makePlan("gold"));

        Fault wait =
                catchThrowableOfType(Fault.class, () -> Holder.single(gateway).grant(orders, silver));

        assertThat(wait.kind()).isEqualTo(Fault.Kind.DELAY);
        clock.advance(wait.retryAfter().orElseThrow().plusSeconds(1));
        Holder.single(gateway).grant(orders, silver);
        assertThat(aws.stagesOf(silver)).containsExactly(ref);
        assertThat(aws.trouble().callsOverTheLimit()).isZero();
    }

    @Test
    void aThrottledPlanUpdateWaitsTwentySecondsAndHoldsUpNothingElse() {
        aws.trouble().fail("PATCH .*", 1, FakeError.throttled(1));

        Fault wait =
                catchThrowableOfType(Fault.class, () -> Holder.single(gateway).grant(orders, aws.makePlan("gold")));

        assertThat(wait.retryAfter()).contains(Duration.ofSeconds(20));
        var other = Holder.single(gateway);
        other.subscribe(orders);
        assertThat(aws.accepts(other.credential().key().value(), ref)).isTrue();
    }

    @Test
    void retryAfterStopsEveryCallUntilThen() {
        aws.trouble().clear();
        aws.trouble().fail(".*", 1, FakeError.throttled(600));

        assertThatThrownBy(() -> RecordedScan.of(gateway)).isInstanceOf(Fault.class);
        assertThatThrownBy(() -> Holder.single(gateway).grant(orders, null)).isInstanceOf(Fault.class);

        assertThat(aws.trouble().calls(".*")).isOne();
        clock.advance(Duration.ofSeconds(601));
        assertThat(RecordedScan.of(gateway).found).containsOnlyKeys(ref);
    }

    @Test
    void aLongScanStaysWithinTheAccountsLimit() {
        IntStream.range(0, 40).forEach(i -> aws.publish("api " + i));
        aws.trouble().clear();
        aws.trouble().enforceRateLimits(clock);

        var scan = CompletableFuture.supplyAsync(() -> RecordedScan.of(gateway));
        Eventually.get(
                () -> {
                    clock.advance(Duration.ofMillis(100));
                    return scan;
                },
                CompletableFuture::isDone);

        assertThat(scan.join().found).hasSize(41);
        assertThat(aws.trouble().callsOverTheLimit()).isZero();
    }
}
