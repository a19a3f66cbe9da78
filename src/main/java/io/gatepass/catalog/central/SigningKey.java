package io.gatepass.catalog.central;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatepass.common.Hashes;
import io.gatepass.common.Secret;
import io.gatepass.common.TextFiles;
import io.gatepass.outside.Fault;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.interfaces.RSAPrivateCrtKey;
import java.security.spec.RSAPublicKeySpec;
import java.util.Arrays;
import java.util.Base64;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.ssl.pem.PemContent;

/** The service account's private key, and the id by which the sign-in service knows its public half. */
record SigningKey(RSAPrivateCrtKey key, String id) {
    private static final int MAX_BYTES = 64 * 1024;

    /** The public key is optional, since the private one holds it. One that is given must match. */
    static SigningKey of(ServiceAccount account) {
        RSAPrivateCrtKey key = privateKey(account);
        byte[] der = publicHalf(key);
        content(ServiceAccount.PUBLIC_KEY, account.publicKey(), account.publicKeyData())
                .ifPresent(given -> {
                    if (!Arrays.equals(given, der)
                            && !base64Of(given).equals(Base64.getEncoder().encodeToString(der))) {
                        throw unusable(ServiceAccount.PUBLIC_KEY
                                + " is not the public half of the private key, as PEM (PUBLIC KEY), DER or base64.");
                    }
                });
        return new SigningKey(key, Base64.getUrlEncoder().withoutPadding().encodeToString(Hashes.sha256(der)));
    }

    private static RSAPrivateCrtKey privateKey(ServiceAccount account) {
        String pem = text(content(ServiceAccount.PRIVATE_KEY, account.privateKey(), account.privateKeyData())
                .orElseThrow(() -> missing(ServiceAccount.PRIVATE_KEY)));
        Path file = account.passwordFile();
        byte[] exact = file == null
                ? new byte[0]
                : content(ServiceAccount.PASSWORD, file, null).orElseThrow(() -> missing(ServiceAccount.PASSWORD));
        // The vendor takes the file byte for byte, while OpenSSL and most people leave its line end out.
        byte[] line = new String(exact, UTF_8).replaceFirst("[\\r\\n]+\\z", "").getBytes(UTF_8);
        return parse(pem, exact)
                .or(() -> parse(pem, line))
                .orElseThrow(() -> unusable(
                        pem.contains("ENCRYPTED")
                                ? "The private key is encrypted, and " + ServiceAccount.PASSWORD + " does not open it."
                                : ServiceAccount.PRIVATE_KEY + " is not an RSA private key in PEM form."));
    }

    private static Optional<RSAPrivateCrtKey> parse(String pem, byte[] password) {
        try {
            return Optional.ofNullable(PemContent.of(OpenSslPem.decrypt(pem, password)))
                    .map(content -> content.getPrivateKey(password.length == 0 ? null : new String(password, UTF_8)))
                    .filter(RSAPrivateCrtKey.class::isInstance)
                    .map(RSAPrivateCrtKey.class::cast);
        } catch (GeneralSecurityException | IllegalStateException | IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    private static byte[] publicHalf(RSAPrivateCrtKey key) {
        try {
            return KeyFactory.getInstance("RSA")
                    .generatePublic(new RSAPublicKeySpec(key.getModulus(), key.getPublicExponent()))
                    .getEncoded();
        } catch (GeneralSecurityException e) {
            throw unusable(ServiceAccount.PRIVATE_KEY + " is not a usable RSA key.");
        }
    }

    private static Optional<byte[]> content(String name, Path file, @Nullable Secret data) {
        if (Files.notExists(file)) {
            return Optional.ofNullable(data)
                    .map(text -> text.value().replace("\\n", "\n").getBytes(UTF_8));
        }
        try (InputStream in = Files.newInputStream(file)) {
            return Optional.of(in.readNBytes(MAX_BYTES));
        } catch (IOException e) {
            throw unusable(
                    "The file that " + name + " names cannot be read. Check that it is a file, and its permissions.");
        }
    }

    private static String base64Of(byte[] publicKey) {
        return text(publicKey).replaceAll("-----[A-Z ]+-----|\\s", "");
    }

    private static String text(byte[] bytes) {
        try {
            return TextFiles.decode(bytes);
        } catch (TextFiles.Unreadable e) {
            return "";
        }
    }

    /** The value is not shown, since it may be the key or password itself. */
    private static Fault missing(String variable) {
        return unusable(variable + " must name a file, and that file does not exist.");
    }

    private static Fault unusable(String message) {
        return Fault.outage(CentralFault.CENTRAL_KEY_UNUSABLE, message);
    }

    @Override
    public String toString() {
        return id;
    }
}
