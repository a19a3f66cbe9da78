package io.gatepass.catalog.central;

import io.gatepass.outside.Fault;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** OpenSSL's traditional encryption of a PEM key, which the JDK does not read. */
final class OpenSslPem {
    private static final Pattern ENCRYPTED =
            Pattern.compile("DEK-Info:\\s*([\\w-]+),(\\p{XDigit}{16,32})\\s([^-]+)-----END");
    private static final int SALT_BYTES = 8;
    private static final Map<String, Scheme> SCHEMES = Map.of(
            "DES-CBC", new Scheme("DES", 8),
            "DES-EDE3-CBC", new Scheme("DESede", 24),
            "AES-128-CBC", new Scheme("AES", 16),
            "AES-192-CBC", new Scheme("AES", 24),
            "AES-256-CBC", new Scheme("AES", 32));

    private OpenSslPem() {}

    /** The key as plain PEM. Any other form is returned as it is. */
    @SuppressWarnings("InsecureCryptoUsage") // the file's format chooses the cipher
    static String decrypt(String pem, byte[] password) throws GeneralSecurityException {
        Matcher parts = ENCRYPTED.matcher(pem);
        if (!parts.find()) {
            return pem;
        }
        Scheme scheme = SCHEMES.get(parts.group(1));
        if (scheme == null) {
            throw Fault.outage(
                    CentralFault.CENTRAL_KEY_UNUSABLE,
                    "The private key is encrypted with " + parts.group(1) + ". Encrypt it with AES-256-CBC.");
        }
        byte[] iv = HexFormat.of().parseHex(parts.group(2));
        Cipher cipher = Cipher.getInstance(scheme.cipher() + "/CBC/PKCS5Padding");
        cipher.init(
                Cipher.DECRYPT_MODE,
                new SecretKeySpec(derive(password, iv), 0, scheme.keyBytes(), scheme.cipher()),
                new IvParameterSpec(iv));
        byte[] der = cipher.doFinal(Base64.getMimeDecoder().decode(parts.group(3)));
        return "-----BEGIN RSA PRIVATE KEY-----\n" + Base64.getEncoder().encodeToString(der)
                + "\n-----END RSA PRIVATE KEY-----\n";
    }

    /** EVP_BytesToKey with MD5 and one round. */
    private static byte[] derive(byte[] password, byte[] iv) throws GeneralSecurityException {
        MessageDigest md5 = MessageDigest.getInstance("MD5");
        ByteBuffer key = ByteBuffer.allocate(32);
        byte[] block = new byte[0];
        while (key.hasRemaining()) {
            md5.update(block);
            md5.update(password);
            block = md5.digest(Arrays.copyOf(iv, SALT_BYTES));
            key.put(block);
        }
        return key.array();
    }

    private record Scheme(String cipher, int keyBytes) {}
}
