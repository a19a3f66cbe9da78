package io.gatepass.store;

import static java.util.Objects.requireNonNull;

import io.gatepass.outside.Claim;
import java.util.function.Supplier;
import org.springframework.stereotype.Component;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

/** Runs work in the current transaction, or in a new one. No outside system may be called from within. */
@Component
public final class Transactions {
    private final TransactionTemplate template;

    Transactions(PlatformTransactionManager manager) {
        this.template = new TransactionTemplate(manager);
    }

    public <T> T call(Supplier<T> work) {
        return requireNonNull(template.execute(status -> {
            T result = work.get();
            // From here on its row locks keep a successor's writes behind this commit.
            Claim.requireAll();
            return result;
        }));
    }

    public void run(Runnable work) {
        call(() -> {
            work.run();
            return true;
        });
    }

    /** Runs a quick action that needs no database once the transaction has committed, or now when there is none. */
    public void afterCommit(Runnable action) {
        if (!TransactionSynchronizationManager.isSynchronizationActive()) {
            action.run();
            return;
        }
        TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
            @Override
            public void afterCommit() {
                action.run();
            }
        });
    }
}
