/** Who decides on a request. */
@NullMarked
package io.gatepass.approval;

import org.jspecify.annotations.NullMarked;
