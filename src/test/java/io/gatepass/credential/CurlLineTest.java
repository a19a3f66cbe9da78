package io.gatepass.credential;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.gateway.KeyPlacement;
import io.gatepass.testing.Extras;
import org.junit.jupiter.api.Test;

class CurlLineTest {
    @Test
    void aShellReadsEachValueAsOneWord() throws Exception {
        var curl = new CurlLine("https://example.com/a b'; echo $(id) `id`");
        curl.key(KeyPlacement.header("X'Key"), "k$1");
        Process shell = new ProcessBuilder(
                        Extras.program("sh").toString(), "-c", "curl() { printf '%s\\n' \"$@\"; }; " + curl.text())
                .start();
        assertThat(shell.inputReader().lines())
                .containsExactly("-H", "X'Key: k$1", "https://example.com/a b'; echo $(id) `id`");
    }

    @Test
    void aQueryKeyIsEncodedAndJoinsAnExistingQuery() {
        var curl = new CurlLine("https://example.com/x?v=1");
        curl.key(KeyPlacement.query("api key"), "a&b");
        assertThat(curl.text()).isEqualTo("curl 'https://example.com/x?v=1&api+key=a%26b'");
    }
}
