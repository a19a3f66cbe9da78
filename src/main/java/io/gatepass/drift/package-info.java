/** Compares what each gateway holds with the subscriptions, reports the difference, and repairs it when asked to. */
@NullMarked
package io.gatepass.drift;

import org.jspecify.annotations.NullMarked;
