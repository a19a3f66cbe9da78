/** Amplify Central as a catalog: sign-in, the API server, and publishing for both protocols. */
@NullMarked
package io.gatepass.catalog.central;

import org.jspecify.annotations.NullMarked;
