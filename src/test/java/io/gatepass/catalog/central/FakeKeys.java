package io.gatepass.catalog.central;

import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PublicKey;
import java.util.Base64;

/** RSA key pairs, made once because making them is slow. */
public final class FakeKeys {
    public static final KeyPair SERVICE_ACCOUNT = generate();
    public static final KeyPair CONSUMER = generate();

    private FakeKeys() {}

    public static KeyPair generate() {
        try {
            var generator = KeyPairGenerator.getInstance("RSA");
            generator.initialize(2048);
            return generator.generateKeyPair();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    public static String pem(Key key) {
        return pem(key instanceof PublicKey ? "PUBLIC KEY" : "PRIVATE KEY", "", key.getEncoded());
    }

    static String pem(String label, String headers, byte[] der) {
        return "-----BEGIN %s-----\n%s%s\n-----END %s-----\n"
                .formatted(
                        label,
                        headers,
                        Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der),
                        label);
    }
}
