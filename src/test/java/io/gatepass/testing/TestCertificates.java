package io.gatepass.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Base64;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;

/**
 * A server certificate that is its own private authority, made once for all tests.
 *
 * @param keyStore PKCS #12, under {@link #PASSWORD}
 * @param authority the PEM file that a client must trust
 */
public record TestCertificates(Path keyStore, Path authority) {
    public static final String PASSWORD = "changeit";
    private static final Map<String, TestCertificates> MADE = new ConcurrentHashMap<>();

    /** For 127.0.0.1 and localhost. */
    public static TestCertificates loopback() {
        return MADE.computeIfAbsent("ip:127.0.0.1,dns:localhost", TestCertificates::make);
    }

    public static TestCertificates anotherHost() {
        return MADE.computeIfAbsent("dns:elsewhere.invalid", TestCertificates::make);
    }

    public SSLContext serverContext() {
        try {
            var keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
            keys.init(KeyStore.getInstance(keyStore.toFile(), PASSWORD.toCharArray()), PASSWORD.toCharArray());
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(keys.getKeyManagers(), null, null);
            return context;
        } catch (GeneralSecurityException | IOException e) {
            throw new IllegalStateException(e);
        }
    }

    private static TestCertificates make(String names) {
        try {
            Path folder =
                    Files.createTempDirectory(Path.of("target"), "certificates").toAbsolutePath();
            var made = new TestCertificates(folder.resolve("server.p12"), folder.resolve("authority.pem"));
            Process keytool = new ProcessBuilder(
                            Path.of(System.getProperty("java.home"), "bin", "keytool")
                                    .toString(),
                            "-genkeypair",
                            "-alias",
                            "server",
                            "-keyalg",
                            "RSA",
                            "-keysize",
                            "2048",
                            "-dname",
                            "CN=Gatepass test",
                            "-ext",
                            "SAN=" + names,
                            "-ext",
                            "BC=ca:true",
                            "-startdate",
                            "-1d",
                            "-keystore",
                            made.keyStore.toString(),
                            "-storepass",
                            PASSWORD)
                    .redirectErrorStream(true)
                    .start();
            String output = new String(keytool.getInputStream().readAllBytes(), UTF_8);
            assertThat(keytool.waitFor()).as(output).isZero();
            byte[] certificate = KeyStore.getInstance(made.keyStore.toFile(), PASSWORD.toCharArray())
                    .getCertificate("server")
                    .getEncoded();
            Files.writeString(
                    made.authority,
                    "-----BEGIN CERTIFICATE-----\n"
                            + Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(certificate)
                            + "\n-----END CERTIFICATE-----\n");
            return made;
        } catch (IOException | GeneralSecurityException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }
}
