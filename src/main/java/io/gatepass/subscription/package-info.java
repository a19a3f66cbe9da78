/** Requests, their state machine and their history. */
@NullMarked
package io.gatepass.subscription;

import org.jspecify.annotations.NullMarked;
