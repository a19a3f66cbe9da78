/** Durable background work on db-scheduler. */
@NullMarked
package io.gatepass.work;

import org.jspecify.annotations.NullMarked;
