/** The built-in catalog in a browser: pages that the server renders, on the same services as the REST API. */
@NullMarked
package io.gatepass.catalog.builtin.console;

import org.jspecify.annotations.NullMarked;
