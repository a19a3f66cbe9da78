package io.gatepass.settings;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatepass.common.Text;
import io.gatepass.common.TextFiles;
import java.io.ByteArrayInputStream;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509ExtendedTrustManager;

/**
 * How Gatepass secures its connections to one outside system.
 *
 * @param cipherSuites empty for the Java runtime's own choice
 */
public record Tls(X509ExtendedTrustManager trust, List<String> protocols, List<String> cipherSuites) {
    private static final List<String> VERSIONS = List.of("TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3");
    private static final String EXPECTED = "one of TLS1.0, TLS1.1, TLS1.2, TLS1.3, or 0 for no limit";

    /** Reads the prefix's SSL_ variables. */
    public static Tls from(Settings in, String prefix) {
        String ssl = prefix + "SSL_";
        int min = in.parsed(ssl + "MINVERSION", "TLS1.2", EXPECTED, text -> version(text, VERSIONS.indexOf("TLSv1.2")));
        int max = in.parsed(ssl + "MAXVERSION", "0", EXPECTED, text -> version(text, VERSIONS.size() - 1));
        if (min > max) {
            in.problem(ssl + "MAXVERSION", "is below " + ssl + "MINVERSION. Raise it, or set it to 0.");
        }
        boolean skip = in.flag(ssl + "INSECURESKIPVERIFY", false);
        if (skip) {
            in.warn(
                    ssl + "INSECURESKIPVERIFY",
                    "is on, so anyone on the network can pose as that system. Prefer " + ssl + "ROOTCACERTPATH.");
        }
        List<Certificate> authorities = authorities(in, ssl + "ROOTCACERTPATH");
        return new Tls(
                skip ? Trust.anyone() : Trust.systemAnd(authorities),
                VERSIONS.subList(Math.min(min, max), max + 1),
                cipherSuites(in, ssl + "CIPHERSUITES"));
    }

    public SSLContext context() {
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, new TrustManager[] {trust}, null);
            return context;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Every Java runtime has TLS", e);
        }
    }

    public SSLParameters parameters() {
        var parameters = new SSLParameters(
                cipherSuites.isEmpty() ? null : cipherSuites.toArray(String[]::new), protocols.toArray(String[]::new));
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        return parameters;
    }

    /** Whether a connection failed because the other side's certificate or name was not accepted. */
    public static boolean isDistrust(Throwable error) {
        return Stream.iterate(error, Objects::nonNull, Throwable::getCause)
                .limit(20)
                .anyMatch(
                        cause -> cause instanceof CertificateException || cause instanceof SSLPeerUnverifiedException);
    }

    private static Optional<Integer> version(String text, int unlimited) {
        int index = text.equals("0")
                ? unlimited
                : VERSIONS.indexOf(text.replaceFirst("(?i)^TLSv?", "TLSv").replace("1.0", "1"));
        return index < 0 ? Optional.empty() : Optional.of(index);
    }

    private static List<Certificate> authorities(Settings in, String name) {
        String file = in.optional(name);
        if (file == null) {
            return List.of();
        }
        try {
            byte[] bytes = pemBlocks(TextFiles.read(Path.of(file), 4 * 1024 * 1024));
            List<Certificate> found = List.copyOf(
                    CertificateFactory.getInstance("X.509").generateCertificates(new ByteArrayInputStream(bytes)));
            if (!found.isEmpty()) {
                return found;
            }
            throw new CertificateException();
        } catch (TextFiles.Unreadable | CertificateException | InvalidPathException e) {
            in.problem(
                    name,
                    "names the file '" + Text.line(file, 200)
                            + "', which is missing or holds no certificate in PEM. Point it at your certificate authority's PEM file.");
            return List.of();
        }
    }

    private static byte[] pemBlocks(String text) {
        return Pattern.compile("-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----")
                .matcher(text)
                .results()
                .map(block -> block.group().replaceAll("[ \\t]*\n\\s*", "\n") + "\n")
                .collect(Collectors.joining())
                .getBytes(UTF_8);
    }

    /** Takes Java's names and the vendor's (ECDHE-RSA-AES-256-GCM-SHA384). As in its agent, the list does not switch TLS 1.3 off. */
    private static List<String> cipherSuites(Settings in, String name) {
        List<String> wanted = in.list(name);
        if (wanted.isEmpty()) {
            return wanted;
        }
        List<String> supported = List.of(((SSLSocketFactory) SSLSocketFactory.getDefault()).getSupportedCipherSuites());
        List<String> suites = new ArrayList<>();
        for (String suite : wanted) {
            supported.stream()
                    .filter(known -> essence(known).equals(essence(suite)))
                    .findFirst()
                    .ifPresentOrElse(
                            suites::add,
                            () -> in.warn(
                                    name,
                                    "names '" + Text.line(suite, 80)
                                            + "', which this Java runtime does not offer. It is left out."));
        }
        if (suites.isEmpty()) {
            in.problem(name, "names no usable cipher suite. Use names like ECDHE-RSA-AES-256-GCM-SHA384, or unset it.");
        }
        if (suites.stream().allMatch(suite -> suite.contains("_WITH_"))) {
            supported.stream()
                    .filter(suite -> suite.matches("TLS_(AES|CHACHA).*"))
                    .forEach(suites::add);
        }
        return List.copyOf(suites);
    }

    private static String essence(String suite) {
        return suite.toUpperCase(Locale.ROOT).replaceAll("^TLS|WITH|[-_]", "").replace("POLY1305SHA256", "POLY1305");
    }
}
