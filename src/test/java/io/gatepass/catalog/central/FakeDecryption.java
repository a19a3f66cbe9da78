package io.gatepass.catalog.central;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatepass.common.Json;
import java.io.ByteArrayOutputStream;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.spec.MGF1ParameterSpec;
import java.util.Base64;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.OAEPParameterSpec;
import javax.crypto.spec.PSource;
import javax.crypto.spec.SecretKeySpec;
import tools.jackson.databind.JsonNode;

/** Reads a credential's field as the Marketplace would, with the application's private key. */
public final class FakeDecryption {
    private FakeDecryption() {}

    /** The value is one RSA block in base64 or a compact JWE, in the algorithm that the application asked for. */
    public static String decrypt(String value, JsonNode security) throws GeneralSecurityException {
        boolean pkcs = security.path("encryptionAlgorithm").asString("").equals("PKCS");
        boolean sha1 = security.path("encryptionHash").asString("").equals("SHA1");
        String oaep = sha1 ? "RSA-OAEP" : "RSA-OAEP-256";
        String algorithm = pkcs ? "RSA1_5" : oaep;
        String[] jwe = value.split("\\.", -1);
        if (jwe.length == 1) {
            return new String(rsa(algorithm, Base64.getDecoder().decode(value)), UTF_8);
        }
        var decoder = Base64.getUrlDecoder();
        JsonNode header = Json.MAPPER.readTree(decoder.decode(jwe[0]));
        if (jwe.length != 5
                || !header.path("alg").asString("").equals(algorithm)
                || !header.path("enc").asString("").equals("A256GCM")) {
            throw new GeneralSecurityException("Not a JWE with " + algorithm + " and A256GCM: " + header);
        }
        var aes = Cipher.getInstance("AES/GCM/NoPadding");
        aes.init(
                Cipher.DECRYPT_MODE,
                new SecretKeySpec(rsa(algorithm, decoder.decode(jwe[1])), 0, 32, "AES"),
                new GCMParameterSpec(128, decoder.decode(jwe[2])));
        aes.updateAAD(jwe[0].getBytes(US_ASCII));
        var sealed = new ByteArrayOutputStream();
        sealed.writeBytes(decoder.decode(jwe[3]));
        sealed.writeBytes(decoder.decode(jwe[4]));
        return new String(aes.doFinal(sealed.toByteArray()), UTF_8);
    }

    private static byte[] rsa(String algorithm, byte[] block) throws GeneralSecurityException {
        PrivateKey key = FakeKeys.CONSUMER.getPrivate();
        if (algorithm.equals("RSA1_5")) {
            var cipher = Cipher.getInstance("RSA/ECB/PKCS1Padding");
            cipher.init(Cipher.DECRYPT_MODE, key);
            return cipher.doFinal(block);
        }
        String hash = algorithm.equals("RSA-OAEP") ? "SHA-1" : "SHA-256";
        var cipher = Cipher.getInstance("RSA/ECB/OAEPPadding");
        cipher.init(
                Cipher.DECRYPT_MODE,
                key,
                new OAEPParameterSpec(hash, "MGF1", new MGF1ParameterSpec(hash), PSource.PSpecified.DEFAULT));
        return cipher.doFinal(block);
    }
}
