/** The webMethods API Portal, which has Gatepass as its third-party key provider. */
@NullMarked
package io.gatepass.catalog.webmethods;

import org.jspecify.annotations.NullMarked;
