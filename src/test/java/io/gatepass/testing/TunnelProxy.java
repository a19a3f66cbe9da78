package io.gatepass.testing;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.gatepass.common.Secret;
import io.gatepass.common.Threads;
import io.gatepass.outside.HttpCall;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;

/** An HTTP proxy that tunnels to loopback ports for one user. */
public final class TunnelProxy implements AutoCloseable {
    private final ServerSocket server;
    private final ExecutorService threads = Executors.newCachedThreadPool(Threads.named("proxy"));
    private final String login;
    private final AtomicInteger tunnels = new AtomicInteger();

    public TunnelProxy(String username, String password) throws IOException {
        login = HttpCall.basic(username, new Secret(password));
        server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
        threads.submit(() -> {
            while (!server.isClosed()) {
                Socket client = server.accept();
                threads.submit(() -> serve(client));
            }
            return null;
        });
    }

    /** Its address with this "user:password". */
    public String url(String userInfo) {
        return "http://" + userInfo + "@127.0.0.1:" + server.getLocalPort();
    }

    public int tunnels() {
        return tunnels.get();
    }

    @Override
    public void close() throws IOException {
        server.close();
        threads.shutdownNow();
    }

    private long serve(Socket client) throws IOException {
        try (client) {
            var head = new StringBuilder();
            while (head.indexOf("\r\n\r\n") < 0 && head.length() < 8192) {
                head.append((char) client.getInputStream().read());
            }
            if (head.indexOf(login) < 0) {
                client.getOutputStream()
                        .write(
                                "HTTP/1.1 407 Sign in\r\nProxy-Authenticate: Basic realm=\"test\"\r\nConnection: close\r\nContent-Length: 0\r\n\r\n"
                                        .getBytes(US_ASCII));
                return 0;
            }
            try (var target = new Socket(
                    InetAddress.getLoopbackAddress(),
                    Integer.parseInt(head.toString().split("[ :]")[2]))) {
                tunnels.incrementAndGet();
                client.getOutputStream().write("HTTP/1.1 200 OK\r\n\r\n".getBytes(US_ASCII));
                threads.submit(() -> client.getInputStream().transferTo(target.getOutputStream()));
                return target.getInputStream().transferTo(client.getOutputStream());
            }
        }
    }
}
