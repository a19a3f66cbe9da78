/** Reads what Gatepass needs from an OpenAPI 2 or 3 document, without following any link. */
@NullMarked
package io.gatepass.openapi;

import org.jspecify.annotations.NullMarked;
