package io.gatepass.gateway.axway;

import io.gatepass.outside.CommonFault;
import io.gatepass.outside.Fault;
import io.gatepass.outside.Http;
import io.gatepass.outside.HttpReply;
import io.gatepass.outside.OutsideSystem;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * Keeps the account from being locked, which six bad logins in five minutes do. Every call is a login, so calls go one
 * at a time until API Manager has accepted one, never more than five are under way when the password changes, and none
 * goes for five minutes after a refusal.
 */
final class Login {
    private static final Duration PAUSE = Duration.ofMinutes(5);
    private static final int AT_ONCE = 5;

    private final Semaphore underWay = new Semaphore(AT_ONCE, true);
    private final OutsideSystem system;
    private final Http.Peer peer;
    private final Duration timeout;
    private volatile boolean accepted;

    Login(OutsideSystem system, Http.Peer peer, Duration timeout) {
        this.system = system;
        this.peer = peer;
        this.timeout = timeout;
    }

    HttpReply call(String operation, Supplier<HttpReply> call) {
        int permits = accepted ? 1 : AT_ONCE;
        awaitTurn(permits);
        try {
            return system.call(operation, call);
        } finally {
            underWay.release(permits);
        }
    }

    void judge(HttpReply reply) {
        if (reply.status() == 401) {
            Fault refused = system.holdOff(Fault.outage(AxwayFault.AXWAY_LOGIN_REFUSED, peer + " refused the login.")
                    .retryAfter(PAUSE));
            accepted = false;
            throw refused;
        }
        if (reply.ok()) {
            accepted = true;
        }
    }

    private void awaitTurn(int permits) {
        try {
            if (!underWay.tryAcquire(permits, timeout.toMillis(), TimeUnit.MILLISECONDS)) {
                throw Fault.outage(
                        AxwayFault.AXWAY_UNREACHABLE, peer + " did not answer within " + timeout.toMillis() + " ms.");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw Fault.delay(CommonFault.WORKER_BUSY, "Interrupted while waiting for " + peer + ".");
        }
    }
}
