/** What all HTTP routes share: the two ports, sign-in, the body limit and the form of errors. */
@NullMarked
package io.gatepass.web;

import org.jspecify.annotations.NullMarked;
