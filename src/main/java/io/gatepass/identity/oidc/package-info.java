/** Single sign-on with one OpenID Connect provider: its sign-in for the console, and its JWTs for the API. */
@NullMarked
package io.gatepass.identity.oidc;

import org.jspecify.annotations.NullMarked;
