/** Axway API Manager: frontend APIs, applications, and their API keys and OAuth clients. */
@NullMarked
package io.gatepass.gateway.axway;

import org.jspecify.annotations.NullMarked;
