/** The database: connections, transactions, locks and encryption at rest. */
@NullMarked
package io.gatepass.store;

import org.jspecify.annotations.NullMarked;
