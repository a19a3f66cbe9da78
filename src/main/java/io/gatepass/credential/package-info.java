/** Credentials as Gatepass records them, and their secrets until they are delivered. */
@NullMarked
package io.gatepass.credential;

import org.jspecify.annotations.NullMarked;
