package io.gatepass.gateway.aws;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatepass.gateway.ApiRef;
import io.gatepass.gateway.RecordedScan;
import io.gatepass.gateway.Security;
import io.gatepass.outside.Fault;
import io.gatepass.outside.Urgency;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AwsDiscoveryTest {
    private static final String EXPORT = "GET .*/exports/.*";

    @AutoClose
    private final FakeApiGateway aws = new FakeApiGateway();

    @AutoClose
    private final AwsGateway gateway = Adapters.on(aws);

    @Test
    void eachStageIsAnApiWithItsOwnAddressAndNoBackend() {
        ApiRef prod = aws.publish("orders");
        var beta = new ApiRef(prod.externalId(), "beta");
        aws.deploy(beta, true, "NONE");

        var scan = RecordedScan.of(gateway);

        assertThat(scan.found).containsOnlyKeys(prod, beta);
        assertThat(scan.found.get(beta).endpoints())
                .containsExactly("https://" + beta.externalId() + ".execute-api.eu-west-1.amazonaws.com/beta");
        assertThat(scan.found.toString()).contains("/items").doesNotContain(FakeApis.BACKEND, "x-amazon");
    }

    @Test
    void exportsAgainOnlyAfterADeployment() {
        ApiRef orders = aws.publish("orders");
        aws.publish("billing");
        var second = RecordedScan.of(gateway).again(gateway);
        assertThat(aws.trouble().calls(EXPORT)).isEqualTo(2);

        aws.deploy(orders, false, "NONE");

        assertThat(second.again(gateway).found).containsOnlyKeys(orders);
        assertThat(aws.trouble().calls(EXPORT)).isEqualTo(3);
    }

    @ParameterizedTest
    @CsvSource({
        "false, NONE, No method",
        "false, AWS_IAM, IAM",
        "true, AWS_IAM, IAM",
        "true, CUSTOM, Lambda",
        "true, COGNITO_USER_POOLS, Cognito"
    })
    void anApiThatAKeyDoesNotOpenIsNotSubscribable(boolean needsKey, String authorization, String obstacle) {
        ApiRef orders = aws.publish("orders");
        aws.deploy(orders, needsKey, authorization);

        Security security = RecordedScan.of(gateway).found.get(orders).security();

        assertThat(security.types()).isEmpty();
        assertThat(security.obstacle()).contains(obstacle);
    }

    @ParameterizedTest
    @ValueSource(ints = {400, 403, 404, 500})
    void oneFailingExportLeavesTheOthers(int status) {
        ApiRef broken = aws.publish("broken");
        ApiRef orders = aws.publish("orders");
        aws.trouble().fail(EXPORT, 1, new FakeError(status, "Whatever", "No export", null));

        var scan = RecordedScan.of(gateway);

        assertThat(scan.found).containsOnlyKeys(orders);
        assertThat(scan.unreadable.get(broken)).contains("No export");
    }

    @Test
    void anApiThatMayNotBeReadIsNotGone() {
        ApiRef hidden = aws.publish("hidden");
        ApiRef orders = aws.publish("orders");
        aws.trouble().failAlways("GET /restapis/" + hidden.externalId() + "/.*", FakeError.denied());

        var scan = RecordedScan.of(gateway);

        assertThat(scan.found).containsOnlyKeys(orders);
        assertThat(scan.unreadable.values())
                .singleElement()
                .asString()
                .contains("apigateway:GET on /restapis/*/stages");
        assertThat(gateway.isGone(hidden)).isFalse();
    }

    @Test
    void a404FromSomethingElseThanAwsRemovesNothing() {
        ApiRef orders = aws.publish("orders");
        aws.trouble().failAlways(".*", new FakeError(404, null, "Not here", null));

        assertThatThrownBy(() -> RecordedScan.of(gateway)).isInstanceOf(Fault.class);
        assertThatThrownBy(() -> gateway.isGone(orders)).isInstanceOf(Fault.class);
    }

    @Test
    void aScanWaitsOutThrottling() {
        ApiRef orders = aws.publish("orders");
        aws.trouble().fail(EXPORT, 1, FakeError.throttled(null));

        assertThat(Urgency.BACKGROUND.apply(() -> RecordedScan.of(gateway)).found)
                .containsOnlyKeys(orders);
    }
}
