/** What every call to an outside system shares: faults, pacing, circuit breaking and metrics. */
@NullMarked
package io.gatepass.outside;

import org.jspecify.annotations.NullMarked;
