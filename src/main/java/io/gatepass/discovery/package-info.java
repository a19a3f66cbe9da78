/** Keeps the stored APIs and targets in step with the gateways. */
@NullMarked
package io.gatepass.discovery;

import org.jspecify.annotations.NullMarked;
