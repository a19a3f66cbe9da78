/** Delivers notifications to a webhook. */
@NullMarked
package io.gatepass.notification.webhook;

import org.jspecify.annotations.NullMarked;
