/** The subjects and bodies of mail: Gatepass's own, and those that an operator writes. */
@NullMarked
package io.gatepass.notification.template;

import org.jspecify.annotations.NullMarked;
