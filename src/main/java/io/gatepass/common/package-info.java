/** Small values and helpers that know nothing of Gatepass's features. */
@NullMarked
package io.gatepass.common;

import org.jspecify.annotations.NullMarked;
