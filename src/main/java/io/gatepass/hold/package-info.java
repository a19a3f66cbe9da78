/** Removals so large that they wait for an admin. */
@NullMarked
package io.gatepass.hold;

import org.jspecify.annotations.NullMarked;
