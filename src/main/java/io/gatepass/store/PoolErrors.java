package io.gatepass.store;

import com.zaxxer.hikari.SQLExceptionOverride;
import java.sql.SQLException;
import java.util.function.Consumer;

/** Hears every error on the pool's connections, whichever library made the call. */
final class PoolErrors implements SQLExceptionOverride {
    private static final String READ_ONLY_TRANSACTION = "25006";

    private volatile Consumer<SQLException> listener = error -> {};

    void tell(Consumer<SQLException> listener) {
        this.listener = listener;
    }

    /** After a failover, a connection to the former primary would stay read-only for as long as it lives. */
    @java.lang.Override
    public SQLExceptionOverride.Override adjudicate(SQLException error) {
        listener.accept(error);
        return READ_ONLY_TRANSACTION.equals(error.getSQLState())
                ? SQLExceptionOverride.Override.MUST_EVICT
                : SQLExceptionOverride.Override.CONTINUE_EVICT;
    }
}
