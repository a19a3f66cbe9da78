/** Starts the daemon. Each feature has a package below this one. */
@NullMarked
package io.gatepass;

import org.jspecify.annotations.NullMarked;
