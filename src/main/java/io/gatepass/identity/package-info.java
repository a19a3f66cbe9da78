/** Who is calling, and in which role. */
@NullMarked
package io.gatepass.identity;

import org.jspecify.annotations.NullMarked;
