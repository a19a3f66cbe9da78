package io.gatepass.provisioning;

import io.gatepass.store.Locks;
import java.util.ArrayDeque;
import java.util.Deque;

/** The locks of one step. They are taken in the order of these methods, so that two workers never wait for each other. */
final class HeldLocks implements AutoCloseable {
    private final Locks locks;
    private final Deque<Locks.Held> held = new ArrayDeque<>();

    HeldLocks(Locks locks) {
        this.locks = locks;
    }

    void holder(String holderId) {
        held.push(locks.hold("holder " + holderId));
    }

    /** Keeps two workers from each creating the target of this name. */
    void targetName(String gateway, String name) {
        held.push(locks.hold("target name " + gateway + "/" + name));
    }

    void target(String gateway, String id) {
        held.push(locks.hold("target " + gateway + "/" + id));
    }

    /** See {@link Locks.Held#verify}. */
    void verify() {
        held.forEach(Locks.Held::verify);
    }

    @Override
    public void close() {
        Locks.Held last = held.poll();
        if (last != null) {
            try (last) {
                close();
            }
        }
    }
}
