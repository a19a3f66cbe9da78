/** Brings each gateway in line with the subscriptions' states. */
@NullMarked
package io.gatepass.provisioning;

import org.jspecify.annotations.NullMarked;
