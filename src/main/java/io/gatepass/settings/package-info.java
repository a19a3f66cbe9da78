/** Reads and checks environment variables, before anything else starts. */
@NullMarked
package io.gatepass.settings;

import org.jspecify.annotations.NullMarked;
