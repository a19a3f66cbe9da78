/** Which of a gateway's APIs are listed, and with which tags. */
@NullMarked
package io.gatepass.filter;

import org.jspecify.annotations.NullMarked;
