/** The status page, in the shape that monitors of the vendor's agent read. */
@NullMarked
package io.gatepass.status;

import org.jspecify.annotations.NullMarked;
