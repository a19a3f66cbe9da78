package io.gatepass.notification.mail;

import java.net.IDN;
import java.util.Locale;

/** Mail addresses as SMTP carries them. */
final class Addresses {
    private Addresses() {}

    /**
     * Spells the domain in ASCII, which every server takes. A domain that would not come back the same is left alone:
     * Java turns straße.example into strasse.example, which may be someone else's.
     */
    static String forTheWire(String address) {
        int start = address.lastIndexOf('@') + 1;
        String domain = address.substring(start);
        try {
            String ascii = IDN.toASCII(domain);
            return IDN.toUnicode(ascii).equals(domain.toLowerCase(Locale.ROOT))
                    ? address.substring(0, start) + ascii
                    : address;
        } catch (IllegalArgumentException e) {
            return address;
        }
    }

    static boolean isAscii(String address) {
        return address.chars().allMatch(character -> character < 128);
    }
}
