package io.gatepass.settings;

import io.gatepass.common.Secret;
import io.gatepass.common.StartupFailure;

/** A settings record that can look up the secrets to which other variables refer as {@code @Secret.<name>.<key>}. */
public interface SecretSource {
    /** A connection that serves all the references of one start. */
    Lookup secrets();

    /** Whether that connection depends on the variable, which therefore cannot be a reference. */
    boolean connectsWith(String variable);

    /** Reads one value. */
    interface Lookup {
        /** Throws a {@link StartupFailure} that says in whole sentences why there is no such value. */
        Secret find(String name, String key);
    }
}
