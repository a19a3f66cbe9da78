package io.gatepass.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Passes loopback connections on to a port, until a test cuts or silences them. */
public final class Relay {
    private final ServerSocket server = new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));
    private final List<Socket> sockets = new ArrayList<>();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final int target;
    private boolean cut;
    private volatile boolean silent;

    public Relay(int target) throws IOException {
        this.target = target;
        threads.execute(this::accept);
    }

    public int port() {
        return server.getLocalPort();
    }

    /** Closes every connection, and each new one at once. */
    public synchronized void cut() throws IOException {
        cut = true;
        for (Socket socket : sockets) {
            socket.close();
        }
        sockets.clear();
    }

    /** Keeps connections open and takes new ones, but passes nothing on. */
    public void silence() {
        silent = true;
    }

    /** Connections that may have lost bytes are closed. */
    public synchronized void mend() throws IOException {
        if (silent) {
            cut();
        }
        silent = false;
        cut = false;
    }

    public void stop() throws IOException {
        server.close();
        cut();
        threads.shutdown();
    }

    private void accept() {
        try {
            while (!server.isClosed()) {
                join(server.accept());
            }
        } catch (IOException e) {
            if (!server.isClosed()) {
                throw new UncheckedIOException(e);
            }
        }
    }

    private synchronized void join(Socket near) throws IOException {
        if (cut) {
            near.close();
            return;
        }
        var far = new Socket(server.getInetAddress(), target);
        sockets.addAll(List.of(near, far));
        threads.execute(() -> copy(near, far));
        threads.execute(() -> copy(far, near));
    }

    private void copy(Socket from, Socket to) {
        try (from;
                to) {
            to.setTcpNoDelay(true);
            byte[] bytes = new byte[8192];
            for (int count = from.getInputStream().read(bytes);
                    count >= 0;
                    count = from.getInputStream().read(bytes)) {
                if (!silent) {
                    to.getOutputStream().write(bytes, 0, count);
                }
            }
        } catch (IOException ignored) {
            // A cut ends the copy.
        }
    }
}
