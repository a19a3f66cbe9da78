/** The credentials webhook of the Sensedia Developer Portal, which calls Gatepass and waits for the answer. */
@NullMarked
package io.gatepass.catalog.sensedia;

import org.jspecify.annotations.NullMarked;
