package io.gatepass.gateway.axway;

import io.gatepass.outside.CommonFault;
import io.gatepass.outside.Fault;
import io.gatepass.outside.Http;
import io.gatepass.outside.HttpReply;
import io.gatepass.outside.OutsideSystem;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;

/**
 * Keeps the account from being locked, which six bad logins in five minutes do. Every call is a login, so calls go one
 * at a time until API Manager has accepted one, and none goes for five minutes after a refusal.
 */
final class Login {
    private static final Duration PAUSE = Duration.ofMinutes(5);

    private final ReentrantLock trial = new ReentrantLock();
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
        if (!accepted) {
            awaitTurn();
            try {
                if (!accepted) {
                    return system.call(operation, call);
                }
            } finally {
                trial.unlock();
            }
        }
        return system.call(operation, call);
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

    private void awaitTurn() {
        try {
            if (!trial.tryLock(timeout.toMillis(), TimeUnit.MILLISECONDS)) {
                throw Fault.outage(
                        AxwayFault.AXWAY_UNREACHABLE, peer + " did not answer within " + timeout.toMillis() + " ms.");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw Fault.delay(CommonFault.WORKER_BUSY, "Interrupted while waiting for " + peer + ".");
        }
    }
}
