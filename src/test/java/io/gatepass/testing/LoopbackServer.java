package io.gatepass.testing;

import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.gatepass.common.Threads;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import javax.net.ssl.SSLContext;

/** The HTTP server under a fake. It listens from the start, and answers 404 below a path that nothing serves. */
public final class LoopbackServer implements AutoCloseable {
    private final ExecutorService threads;
    private final HttpServer server;

    private LoopbackServer(SSLContext tls, ExecutorService threads) {
        this.threads = threads;
        var address = new InetSocketAddress("127.0.0.1", 0);
        try {
            server = tls == null ? HttpServer.create(address, 128) : HttpsServer.create(address, 128);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        if (server instanceof HttpsServer secure) {
            secure.setHttpsConfigurator(new HttpsConfigurator(tls));
        }
        server.setExecutor(threads);
        server.start();
    }

    /** Answers any number of calls at once: over HTTPS, unless the context is null. */
    public static LoopbackServer concurrent(SSLContext tls) {
        return new LoopbackServer(tls, Executors.newCachedThreadPool(Threads.named("fake-server")));
    }

    public static LoopbackServer oneCallAtATime() {
        return new LoopbackServer(null, Executors.newSingleThreadExecutor(Threads.named("fake-server")));
    }

    public void serve(String path, HttpHandler handler) {
        server.createContext(path, handler);
    }

    public String url() {
        return (server instanceof HttpsServer ? "https" : "http") + "://127.0.0.1:"
                + server.getAddress().getPort();
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }
}
