/** The outbox: what each channel still has to tell about each subscription. */
@NullMarked
package io.gatepass.notification;

import org.jspecify.annotations.NullMarked;
