package io.gatepass.catalog.central.marketplace;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.catalog.central.FakeDecryption;
import io.gatepass.catalog.central.FakeKeys;
import io.gatepass.common.Json;
import java.util.Base64;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

class ApplicationKeyTest {
    @ParameterizedTest
    @CsvSource({"RSA-OAEP,SHA256,190", "'','',190", "RSA-OAEP,SHA1,214", "PKCS,SHA256,245"})
    void aValueIsOneBlockWhileItFitsAndThenAJwe(String algorithm, String hash, int fits) throws Exception {
        JsonNode application = Json.MAPPER.valueToTree(Map.of(
                "spec",
                Map.of(
                        "security",
                        Map.of(
                                "encryptionKey",
                                FakeKeys.pem(FakeKeys.CONSUMER.getPublic()),
                                "encryptionAlgorithm",
                                algorithm,
                                "encryptionHash",
                                hash))));
        var key = new ApplicationKey(new Item(new Ref(Kind.APPLICATION, "1", "shop"), application));
        String longest = "é" + "k".repeat(fits - 2);

        String block = key.encrypt(longest);
        String jwe = key.encrypt(longest + "k");

        assertThat(Base64.getDecoder().decode(block)).hasSize(256);
        assertThat(jwe.split("\\.", -1)).hasSize(5);
        assertThat(FakeDecryption.decrypt(block, application.at("/spec/security")))
                .isEqualTo(longest);
        assertThat(FakeDecryption.decrypt(jwe, application.at("/spec/security")))
                .isEqualTo(longest + "k");
    }
}
