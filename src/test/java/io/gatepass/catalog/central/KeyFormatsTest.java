package io.gatepass.catalog.central;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.gatepass.outside.Fault;
import io.gatepass.testing.Extras;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPairGenerator;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeyFormatsTest {
    private static final String PRIVATE = "CENTRAL_AUTH_PRIVATEKEY";
    private static final String PUBLIC = "CENTRAL_AUTH_PUBLICKEY";
    private static final String PASSWORD = "CENTRAL_AUTH_KEYPASSWORD";
    private static final String PRIVATE_PEM = FakeKeys.pem(FakeKeys.SERVICE_ACCOUNT.getPrivate());
    private static final String PUBLIC_PEM = FakeKeys.pem(FakeKeys.SERVICE_ACCOUNT.getPublic());
    private static final Clock CLOCK = Clock.systemUTC();

    @AutoClose
    private static final FakeCentral FAKE = new FakeCentral(CLOCK);

    @TempDir
    Path folder;

    @BeforeEach
    void forgetCalls() {
        FAKE.reset();
    }

    @ParameterizedTest
    @ValueSource(strings = {"rsa -traditional", "pkcs8 -topk8 -nocrypt"})
    void aPlainKeySignsInAlsoWithAnEmptyPasswordFile(String form) throws Exception {
        assertSignsIn(PRIVATE, openssl(form), PASSWORD, file(""));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "rsa -traditional -aes128",
                "rsa -traditional -aes192",
                "rsa -traditional -aes256",
                "rsa -traditional -des3",
                "pkcs8 -topk8 -v2 aes256"
            })
    void anEncryptedKeyOpensOnlyWithItsPassword(String form) throws Exception {
        String key = openssl(form + " -passout pass:open-sesame");
        assertUnusable("is encrypted", PRIVATE, key);
        assertUnusable("does not open it", PRIVATE, key, PASSWORD, file("hunter2"));
        assertSignsIn(PRIVATE, key, PASSWORD, file("open-sesame"));
        assertSignsIn(PRIVATE, key, PASSWORD, file("open-sesame\r\n"));
    }

    @Test
    void aLineEndThatBelongsToThePasswordIsKept() throws Exception {
        assertSignsIn(PRIVATE, openssl("rsa -traditional -aes256 -passout pass:sesame\n"), PASSWORD, file("sesame\n"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"rsa -pubout", "rsa -pubout -outform DER"})
    void thePublicKeyMayBePemOrDer(String form) throws Exception {
        assertSignsIn(PUBLIC, openssl(form));
    }

    @Test
    void thePublicKeyMayBeBareBase64OrLeftOut() throws IOException {
        assertSignsIn(
                PUBLIC,
                file(Base64.getEncoder()
                                .encodeToString(
                                        FakeKeys.SERVICE_ACCOUNT.getPublic().getEncoded()) + "\n"));
        assertSignsIn(PUBLIC, absent());
    }

    @Test
    void filesSavedOnWindowsAreRead() throws IOException {
        assertSignsIn(
                PRIVATE,
                file("\uFEFF" + PRIVATE_PEM.replace("\n", "\r\n")),
                PUBLIC,
                file("\uFEFF" + PUBLIC_PEM.replace("\n", "\r\n")));
    }

    @ParameterizedTest
    @ValueSource(strings = {"\n", "\\n"})
    void dataStandsInForMissingFilesAndIsNotWrittenToDisk(String lineEnd) {
        assertSignsIn(
                PRIVATE,
                absent(),
                PUBLIC,
                absent(),
                PRIVATE + "_DATA",
                PRIVATE_PEM.replace("\n", lineEnd),
                PUBLIC + "_DATA",
                PUBLIC_PEM.replace("\n", lineEnd));
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void aKeyThatCannotBeUsedIsNamedBeforeAnythingIsSent() throws Exception {
        assertUnusable("does not exist", PRIVATE, absent());
        assertUnusable("cannot be read", PRIVATE, folder.toString());
        assertUnusable("not an RSA private key", PRIVATE, file(""));
        assertUnusable("not an RSA private key", PRIVATE, file(PUBLIC_PEM));
        assertUnusable(
                "not an RSA private key",
                PRIVATE,
                file(PRIVATE_PEM.substring(0, 900) + "\n-----END PRIVATE KEY-----\n"));
        assertUnusable(
                "not an RSA private key",
                PRIVATE,
                file(FakeKeys.pem(
                        KeyPairGenerator.getInstance("EC").generateKeyPair().getPrivate())));
        assertUnusable("not the public half", PUBLIC, file(FakeKeys.pem(FakeKeys.CONSUMER.getPublic())));
    }

    @Test
    void aKeyIsReplacedWithoutARestart() throws IOException {
        String key = file(FakeKeys.pem(FakeKeys.CONSUMER.getPrivate()));
        Central central = Connections.to(FAKE, CLOCK, PRIVATE, key, PUBLIC, absent());
        assertThat(catchThrowableOfType(Fault.class, central::requireEnvironment)
                        .code())
                .isEqualTo(CentralFault.CENTRAL_LOGIN_REFUSED);
        Files.writeString(Path.of(key), PRIVATE_PEM);
        assertThatCode(central::requireEnvironment).doesNotThrowAnyException();
    }

    private void assertSignsIn(String... settings) {
        FAKE.login.revokeTokens();
        Connections.to(FAKE, CLOCK, settings).requireEnvironment();
        assertThat(FAKE.login.tokens()).hasSize(1);
    }

    private void assertUnusable(String why, String... settings) {
        Fault fault = catchThrowableOfType(Fault.class, Connections.to(FAKE, CLOCK, settings)::requireEnvironment);
        assertThat(fault).hasMessageContaining(why).hasMessageNotContaining("hunter2");
        assertThat(fault.code()).isEqualTo(CentralFault.CENTRAL_KEY_UNUSABLE);
        assertThat(FAKE.calls()).isEmpty();
    }

    private String absent() {
        return folder.resolve("absent.pem").toString();
    }

    private String file(String content) throws IOException {
        return Files.writeString(Files.createTempFile(folder, "key", ""), content)
                .toString();
    }

    /** The service account's key as OpenSSL itself converts it. */
    private String openssl(String arguments) throws IOException, InterruptedException {
        String program = Extras.program("openssl").toString();
        Extras.require(run(List.of(program, "version")).startsWith("OpenSSL 3"), "OpenSSL 3");
        String converted = file("");
        var command = new ArrayList<>(List.of(program));
        command.addAll(List.of(arguments.split(" ", -1)));
        command.addAll(List.of("-in", file(PRIVATE_PEM), "-out", converted));
        run(command);
        return converted;
    }

    private static String run(List<String> command) throws IOException, InterruptedException {
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        return output;
    }
}
