package io.gatepass.gateway.aws;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.gateway.ApiRef;
import io.gatepass.gateway.RecordedScan;
import java.time.Clock;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class AwsTagsTest {
    @AutoClose
    private final FakeApiGateway aws = new FakeApiGateway();

    private final ApiRef prod = aws.publish("orders");

    @Test
    void theFilterSeesAStagesTagsOverItsApisAndAnIgnoreTagBeatsIt() {
        var beta = new ApiRef(prod.externalId(), "beta");
        var old = new ApiRef(prod.externalId(), "old");
        aws.deploy(beta, true, "NONE");
        aws.deploy(old, true, "NONE");
        aws.tag(ApiRef.of(prod.externalId()), Map.of("Audience", "public"));
        aws.tag(beta, Map.of("Audience", "staff"));
        aws.tag(old, Map.of("Hidden", ""));

        var scan = scan(
                new RecordedScan(),
                Map.of("AWS_FILTER", "tag.Audience == \"public\"", "AWS_DISCOVERYIGNORETAGS", "Hidden"));
        assertThat(scan.found).containsOnlyKeys(prod);
        assertThat(scan.excluded).containsExactlyInAnyOrder(beta, old);
        assertThat(aws.trouble().calls("GET .*/exports/.*")).isOne();
    }

    @Test
    void tagsAreShownOnlyWhenAskedForAndThenFollowed() {
        Map<String, String> push = Map.of("AWS_PUSHTAGS", "true");
        aws.tag(prod, Map.of("Team", "shop", "aws:cloudformation:stack-name", "internal"));
        var hidden = scan(new RecordedScan(), Map.of());
        assertThat(hidden.found.get(prod).tags()).isEmpty();

        var shown = scan(hidden, push);
        assertThat(shown.found.get(prod).tags()).isEqualTo(Map.of("Team", "shop"));

        aws.tag(prod, Map.of("Team", "sales"));
        assertThat(scan(shown, push).found.get(prod).tags()).isEqualTo(Map.of("Team", "sales"));
    }

    private RecordedScan scan(RecordedScan earlier, Map<String, String> settings) {
        try (var gateway = Adapters.on(aws, settings, Clock.systemUTC())) {
            return earlier.again(gateway);
        }
    }
}
