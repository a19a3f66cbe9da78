/** The gateway that is Gatepass itself: APIs from a folder of OpenAPI files, and keys that a proxy has checked at /validate/local. */
@NullMarked
package io.gatepass.gateway.local;

import org.jspecify.annotations.NullMarked;
