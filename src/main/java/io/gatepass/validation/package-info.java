/** Answers a proxy's question whether a call may pass, at /validate. */
@NullMarked
package io.gatepass.validation;

import org.jspecify.annotations.NullMarked;
