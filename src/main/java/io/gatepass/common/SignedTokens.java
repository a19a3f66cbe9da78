package io.gatepass.common;

import com.nimbusds.jwt.SignedJWT;
import java.text.ParseException;

/** Parses JWTs that anyone may have sent. */
public final class SignedTokens {
    private SignedTokens() {}

    /** The library throws unchecked exceptions too, as for a header that is JSON's null. */
    public static SignedJWT parse(String text) throws ParseException {
        try {
            return SignedJWT.parse(text);
        } catch (RuntimeException e) {
            throw new ParseException("Not a JWT", 0);
        }
    }
}
