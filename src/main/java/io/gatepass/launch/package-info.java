/** Starts the daemon from its variables. */
@NullMarked
package io.gatepass.launch;

import org.jspecify.annotations.NullMarked;
