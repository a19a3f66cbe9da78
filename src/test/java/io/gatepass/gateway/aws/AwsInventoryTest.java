package io.gatepass.gateway.aws;

import static io.gatepass.gateway.aws.Faults.delayed;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.gateway.Access;
import io.gatepass.gateway.ApiRef;
import io.gatepass.gateway.CredentialType;
import io.gatepass.gateway.DiscoveredApi;
import io.gatepass.gateway.Holder;
import io.gatepass.gateway.Holding;
import io.gatepass.gateway.RecordedScan;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AwsInventoryTest {
    @AutoClose
    private final FakeApiGateway aws = new FakeApiGateway();

    @AutoClose
    private final AwsGateway gateway = Adapters.on(aws);

    private final ApiRef stage = aws.publishBehindCognito("orders", true);
    private final DiscoveredApi orders = RecordedScan.of(gateway).found.get(stage);
    private final Holder holder = Holder.single(gateway);
    private final Access access = holder.subscribe(orders);
    private final String key = holder.credential().key().value();

    @ParameterizedTest
    @ValueSource(
            strings = {
                "GET /apikeys.*position.*",
                "GET /usageplans[^/]*position.*",
                "GET /usageplans/.*/keys.*position.*",
                "ListUserPoolClients",
                "DescribeUserPoolClient"
            })
    void aFailingPageFailsTheListing(String call) {
        Holder.single(gateway).subscribe(orders);
        aws.makePlan("another");
        aws.pageSize(1);
        assertThat(inventory()).hasSize(4);

        aws.trouble().loseReplies(call, Integer.MAX_VALUE);

        delayed(AwsFault.AWS_UNREACHABLE, this::inventory);
    }

    @Test
    void manyKeysTakeThreeCalls() {
        for (int i = 0; i < 5; i++) {
            Holder.single(gateway).subscribe(orders);
        }
        aws.trouble().clear();

        assertThat(inventory()).hasSize(12);
        assertThat(aws.trouble().calls("GET .*")).isEqualTo(3);
    }

    @Test
    void aKeyThatSomeoneDisabledShowsAndStaysDisabled() {
        aws.disableKey(key);

        holder.issue();

        assertThat(held(CredentialType.API_KEY).enabled()).isFalse();
        assertThat(held(CredentialType.API_KEY).reaches().test(access)).isTrue();
        assertThat(aws.accepts(key, stage)).isFalse();
    }

    @Test
    void aKeyThatSomeoneMovedShowsAndIsPutBack() {
        ApiRef billing = aws.publish("billing");
        String theirs = aws.makePlan("theirs", billing);
        aws.moveKey(key, theirs);
        assertThat(held(CredentialType.API_KEY).targets()).containsExactly(theirs);
        assertThat(held(CredentialType.API_KEY).reaches().test(access)).isFalse();

        holder.issue();

        assertThat(held(CredentialType.API_KEY).targets()).containsExactly(access.targetId());
        assertThat(aws.accepts(key, stage)).isTrue();
        assertThat(aws.accepts(key, billing)).isFalse();
    }

    @Test
    void aClientThatSomeoneStrippedOfItsFlowShowsAndStaysDisabled() {
        aws.cognito().clients().get(holder.credential().clientId()).putArray("AllowedOAuthFlows");

        holder.issue();

        assertThat(held(CredentialType.OAUTH_CLIENT).enabled()).isFalse();
        assertThat(aws.acceptsClient(holder.credential(), stage)).isFalse();
    }

    @Test
    void aSuspendedClientKeepsItsCredentialsName() {
        holder.setEnabled(false);

        assertThat(held(CredentialType.OAUTH_CLIENT).name()).isEqualTo(holder.credentialName());
    }

    private Holding held(CredentialType type) {
        return inventory().stream()
                .filter(held -> held.type() == type)
                .findFirst()
                .orElseThrow();
    }

    private List<Holding> inventory() {
        return gateway.inventory(List.of(orders.security()));
    }
}
