package io.gatepass.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.springframework.util.FileSystemUtils;

/** Real nginx on a shipped configuration, with nothing changed but its ports. */
public final class Nginx implements AutoCloseable {
    private static final Pattern ADDRESS = Pattern.compile("127\\.0\\.0\\.1:(\\d+)");
    private static final String GATEPASS = "8080";
    private static final String FRONT = "8000";

    private final Path folder;
    private final Process process;
    private final int port = Ports.free();

    public Nginx(Path configuration, int gatepassPort) throws IOException {
        Path program = Extras.program("nginx");
        Map<String, Integer> ports = new HashMap<>(Map.of(GATEPASS, gatepassPort, FRONT, port));
        String moved = ADDRESS.matcher(Files.readString(configuration))
                .replaceAll(address -> "127.0.0.1:" + ports.computeIfAbsent(address.group(1), other -> Ports.free()));
        folder = Files.createTempDirectory("gatepass-nginx");
        Path file = Files.writeString(folder.resolve("nginx.conf"), moved);
        process = new ProcessBuilder(program.toString(), "-p", folder.toString(), "-c", file.toString())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("error.log").toFile())
                .start();
        // nginx writes its process id once it listens.
        Eventually.get(() -> !process.isAlive() || Files.exists(folder.resolve("nginx.pid")), Boolean::booleanValue);
        assertThat(process.isAlive()).as(log("error.log")).isTrue();
    }

    public Client client() {
        return Client.of("http://127.0.0.1:" + port);
    }

    /** The status for an address sent exactly as it is written, which the JDK's client would not do. */
    public int statusOf(String address, String header) throws IOException {
        try (var socket = new Socket("127.0.0.1", port)) {
            socket.setSoTimeout(30_000);
            socket.getOutputStream().write(("GET " + address + " HTTP/1.0\r\n" + header + "\r\n\r\n").getBytes(UTF_8));
            return Integer.parseInt(new String(socket.getInputStream().readAllBytes(), UTF_8).substring(9, 12));
        }
    }

    public String log(String name) throws IOException {
        return Files.readString(folder.resolve(name));
    }

    @Override
    public void close() {
        process.destroy();
        process.onExit().orTimeout(30, TimeUnit.SECONDS).join();
        FileSystemUtils.deleteRecursively(folder.toFile());
    }
}
