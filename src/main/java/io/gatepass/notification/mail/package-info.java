/** Delivers notifications by SMTP. */
@NullMarked
package io.gatepass.notification.mail;

import org.jspecify.annotations.NullMarked;
