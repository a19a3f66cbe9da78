/** Gatepass's own catalog: what its callers may do, and its approval webhook. */
@NullMarked
package io.gatepass.catalog.builtin;

import org.jspecify.annotations.NullMarked;
