/** Deletes finished records once they are old enough. */
@NullMarked
package io.gatepass.retention;

import org.jspecify.annotations.NullMarked;
