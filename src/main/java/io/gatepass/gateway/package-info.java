/** The port that each gateway adapter implements. */
@NullMarked
package io.gatepass.gateway;

import org.jspecify.annotations.NullMarked;
