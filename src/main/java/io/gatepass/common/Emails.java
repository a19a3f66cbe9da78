package io.gatepass.common;

import java.util.regex.Pattern;

/** The one rule for what counts as a mail address. */
public final class Emails {
    private static final String ATOM = "[\\p{L}\\p{M}\\p{N}!#$%&'*+/=?^_`{|}~-]+";
    private static final String LABEL = "[\\p{L}\\p{M}\\p{N}-]+";
    private static final Pattern ADDRESS =
            Pattern.compile(ATOM + "(?:\\." + ATOM + ")*@" + LABEL + "(?:\\." + LABEL + ")*");

    private Emails() {}

    /** True for one bare address: no display name, list, quoting or line break. */
    public static boolean isValid(String address) {
        return address.length() <= 254 && ADDRESS.matcher(address).matches();
    }

    /** The form under which two spellings of an address compare equal. */
    public static String fold(String address) {
        // Only letters that come back as themselves: the Kelvin sign's lower case is k, and it must not become someone
        // else.
        return address.codePoints()
                .map(letter -> Character.toUpperCase(Character.toLowerCase(letter)) == letter
                        ? Character.toLowerCase(letter)
                        : letter)
                .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                .toString();
    }
}
