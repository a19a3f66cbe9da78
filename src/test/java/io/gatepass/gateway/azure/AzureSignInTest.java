package io.gatepass.gateway.azure;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.gateway.Gateway;
import io.gatepass.gateway.Holder;
import io.gatepass.gateway.RecordedScan;
import io.gatepass.outside.Fault;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AzureSignInTest extends OnFakeAzure {
    private final FakeApi api = azure.api("orders");

    @Test
    void aTokenIsKeptAndRenewedBeforeItExpires() {
        scan();
        clock.advance(Duration.ofMinutes(30));
        scan();
        assertThat(azure.authority.calls(".*")).hasSize(1);

        clock.advance(Duration.ofMinutes(29));

        assertThat(scan().found).containsOnlyKeys(api.ref());
        assertThat(azure.authority.calls(".*")).hasSize(2);
    }

    @Test
    void aTokenThatAzureNoLongerAcceptsIsReplacedWithinTheCall() {
        var holder = Holder.single(gateway);
        holder.grant(discovered(api), null);
        azure.signIn.expireTokens();

        holder.issue();

        assertThat(accepts(holder, api)).isTrue();
        assertThat(azure.authority.calls(".*")).hasSize(2);
    }

    @Test
    void aFreshTokenThatIsRefusedIsAnOutageAndNoLoop() {
        azure.audience = "https://another.example";

        Fault fault = faultOf(this::scan);

        assertThat(fault.kind()).isEqualTo(Fault.Kind.OUTAGE);
        assertThat(fault.getMessage()).contains("audience");
        assertThat(azure.authority.calls(".*")).hasSizeBetween(1, 2);
    }

    @ParameterizedTest
    @CsvSource({
        "AZURE_CLIENTSECRET, the-wrong-one, AADSTS7000215",
        "AZURE_CLIENTID, 33333333-3333-3333-3333-333333333333, AADSTS700016",
        "AZURE_TENANTID, 33333333-3333-3333-3333-333333333333, AADSTS90002"
    })
    void aRefusedSignInIsAnOutageThatGivesTheReasonAndNoSecret(String name, String value, String reason) {
        Gateway wrong = gateway(Map.of(name, value));

        Fault fault = faultOf(() -> RecordedScan.of(wrong));

        assertThat(fault.kind()).isEqualTo(Fault.Kind.OUTAGE);
        assertThat(fault.code()).isEqualTo(AzureFault.AZURE_LOGIN_REFUSED);
        assertThat(fault.getMessage()).contains(reason).doesNotContain("the-wrong-one", FakeSignIn.SECRET);
        assertThat(azure.arm.calls(".*")).isEmpty();
    }

    @Test
    void theSignInsRetryAfterIsHonoured() {
        azure.authority.answer(".*", 1, FakeReply.throttled(30));

        assertThat(faultOf(this::scan).retryAfter()).contains(Duration.ofSeconds(30));
        assertThat(faultOf(this::scan).isTransient()).isTrue();
        assertThat(azure.authority.calls(".*")).hasSize(1);

        clock.advance(Duration.ofSeconds(31));
        assertThat(scan().found).containsOnlyKeys(api.ref());
    }

    @Test
    void aWorkloadIdentityTokenIsReadAgainForEverySignIn(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("token"), azure.signIn.assertion + "\n");
        Gateway workload = withTokenFile(file);
        assertThat(RecordedScan.of(workload).found).containsOnlyKeys(api.ref());

        azure.signIn.assertion = "header.second.signature";
        Files.writeString(file, azure.signIn.assertion);
        clock.advance(Duration.ofHours(1));

        assertThat(RecordedScan.of(workload).found).containsOnlyKeys(api.ref());
    }

    @Test
    void aTokenFileThatHasVanishedIsAnOutageThatNamesIt(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("token"), azure.signIn.assertion);
        Gateway workload = withTokenFile(file);
        Files.delete(file);

        Fault fault = faultOf(() -> RecordedScan.of(workload));

        assertThat(fault.kind()).isEqualTo(Fault.Kind.OUTAGE);
        assertThat(fault.getMessage()).contains(file.toString());
    }

    @Test
    void anotherCloudsTokenIsAskedForThatCloudsResourceManager() {
        assertThat(RecordedScan.of(gateway(Map.of(
                                "AZURE_ARMENDPOINT",
                                azure.arm.url() + "/",
                                "AZURE_AUTHORITYHOST",
                                azure.authority.url() + "/")))
                        .found)
                .containsOnlyKeys(api.ref());

        assertThat(azure.authority.calls(".*").get(0).form()).containsEntry("scope", azure.arm.url() + "/.default");
    }

    private Gateway withTokenFile(Path file) {
        return gateway(Map.of("AZURE_CLIENTSECRET", "", "AZURE_FEDERATED_TOKEN_FILE", file.toString()));
    }
}
