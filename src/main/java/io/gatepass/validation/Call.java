package io.gatepass.validation;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.http.HttpServletRequest;
import java.net.URLDecoder;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The call that a proxy asks about. Its body is never read. */
public final class Call {
    /** Where proxies that ask at a fixed address put the caller's own. */
    private static final List<String> ORIGINAL_ADDRESS = List.of("X-Forwarded-Uri", "X-Original-URI");

    private final HttpServletRequest request;
    private final List<String> path;

    Call(HttpServletRequest request, List<String> path) {
        this.request = request;
        this.path = path;
    }

    public String method() {
        return request.getMethod();
    }

    /** The decoded segments after the validator's name. None is a dot segment or holds a slash. */
    public List<String> path() {
        return path;
    }

    /** The same for an address that the proxy puts in a header. Null when there is none, or it could be read in two ways. */
    public @Nullable List<String> pathIn(String header) {
        String address = header(header);
        if (address == null || !address.startsWith("/")) {
            return null;
        }
        int query = address.indexOf('?');
        return RawPaths.segments(address.substring(1, query < 0 ? address.length() : query))
                .orElse(null);
    }

    public @Nullable String header(String name) {
        return request.getHeader(name);
    }

    /**
     * The first value of a query parameter, from the validation address or else from the original one. A caller can
     * choose either, so this is good for finding a credential and for nothing that grants access by itself.
     */
    public @Nullable String query(String name) {
        String value = parameter(request.getQueryString(), name);
        for (int i = 0; value == null && i < ORIGINAL_ADDRESS.size(); i++) {
            String address = header(ORIGINAL_ADDRESS.get(i));
            if (address != null && address.contains("?")) {
                value = parameter(address.substring(address.indexOf('?') + 1), name);
            }
        }
        return value;
    }

    private static @Nullable String parameter(@Nullable String query, String name) {
        if (query != null) {
            for (String pair : query.split("&", -1)) {
                int equals = pair.indexOf('=');
                if (equals > 0 && name.equals(decode(pair.substring(0, equals)))) {
                    return decode(pair.substring(equals + 1));
                }
            }
        }
        return null;
    }

    private static @Nullable String decode(String text) {
        try {
            return URLDecoder.decode(text, UTF_8);
        } catch (IllegalArgumentException e) {
            return null;
        }
    }
}
