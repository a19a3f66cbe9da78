/** A subset of Go's text/template that is checked in full when it is parsed, and escapes values for HTML. */
@NullMarked
package io.gatepass.notification.template.go;

import org.jspecify.annotations.NullMarked;
