package io.gatepass.catalog.central.marketplace;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.nimbusds.jose.EncryptionMethod;
import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWEAlgorithm;
import com.nimbusds.jose.JWEHeader;
import com.nimbusds.jose.JWEObject;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.RSAEncrypter;
import io.gatepass.outside.Fault;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.interfaces.RSAPublicKey;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.X509EncodedKeySpec;
import java.util.Base64;
import javax.crypto.Cipher;
import javax.crypto.spec.OAEPParameterSpec;
import javax.crypto.spec.PSource;
import org.jspecify.annotations.Nullable;

/** Encrypts for one managed application, in the way that it asks for. */
final class ApplicationKey {
    private enum Padding {
        OAEP_SHA256("RSA-OAEP-256", 66, MGF1ParameterSpec.SHA256),
        OAEP_SHA1("RSA-OAEP", 42, MGF1ParameterSpec.SHA1),
        PKCS("RSA1_5", 11, null);

        private final String jwe;
        private final int bytes;
        private final @Nullable String hash;

        Padding(String jwe, int bytes, @Nullable MGF1ParameterSpec hash) {
            this.jwe = jwe;
            this.bytes = bytes;
            this.hash = hash == null ? null : hash.getDigestAlgorithm();
        }
    }

    private final Item application;
    private final RSAPublicKey key;
    private final Padding padding;

    /** Refuses an application for which nothing could be encrypted. */
    ApplicationKey(Item application) {
        this.application = application;
        this.key = key(application);
        this.padding = padding(application);
    }

    /** One RSA block in base64, or a compact JWE when the value does not fit one. */
    String encrypt(String value) {
        byte[] clear = value.getBytes(UTF_8);
        try {
            if (clear.length <= (key.getModulus().bitLength() + 7) / 8 - padding.bytes) {
                return Base64.getEncoder().encodeToString(cipher().doFinal(clear));
            }
            var jwe = new JWEObject(
                    new JWEHeader(JWEAlgorithm.parse(padding.jwe), EncryptionMethod.A256GCM), new Payload(clear));
            jwe.encrypt(new RSAEncrypter(key));
            return jwe.serialize();
        } catch (GeneralSecurityException | JOSEException e) {
            throw unusable(application, "encryptionKey is too short for " + padding.jwe);
        }
    }

    private Cipher cipher() throws GeneralSecurityException {
        if (padding.hash == null) {
            Cipher cipher = Cipher.getInstance("RSA/ECB/PKCS1Padding");
            cipher.init(Cipher.ENCRYPT_MODE, key);
            return cipher;
        }
        // A transformation that names the hash would still use SHA-1 for the mask, which Central cannot read.
        Cipher cipher = Cipher.getInstance("RSA/ECB/OAEPPadding");
        cipher.init(
                Cipher.ENCRYPT_MODE,
                key,
                new OAEPParameterSpec(
                        padding.hash, "MGF1", new MGF1ParameterSpec(padding.hash), PSource.PSpecified.DEFAULT));
        return cipher;
    }

    private static RSAPublicKey key(Item application) {
        String base64 = application.text("/spec/security/encryptionKey").replaceAll("-----[A-Z ]+-----|\\s", "");
        try {
            return (RSAPublicKey) KeyFactory.getInstance("RSA")
                    .generatePublic(new X509EncodedKeySpec(Base64.getDecoder().decode(base64)));
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            throw unusable(application, "encryptionKey is not an RSA public key");
        }
    }

    private static Padding padding(Item application) {
        return switch (application.text("/spec/security/encryptionAlgorithm")) {
            case "PKCS" -> Padding.PKCS;
            case "", "RSA-OAEP" ->
                switch (application.text("/spec/security/encryptionHash")) {
                    case "", "SHA256" -> Padding.OAEP_SHA256;
                    case "SHA1" -> Padding.OAEP_SHA1;
                    default -> throw unusable(application, "encryptionHash is unknown");
                };
            default -> throw unusable(application, "encryptionAlgorithm is unknown");
        };
    }

    private static Fault unusable(Item application, String problem) {
        return Fault.refusal(
                MarketplaceFault.MARKETPLACE_ENCRYPTION_FAILED,
                "Nothing can be encrypted for " + application.ref() + ": its " + problem + ".");
    }
}
