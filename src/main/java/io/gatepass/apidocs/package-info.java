/** The OpenAPI description at /v3/api-docs, derived from the controllers and completed from the files in api-docs/. */
@NullMarked
package io.gatepass.apidocs;

import org.jspecify.annotations.NullMarked;
