/** Amplify Central's Marketplace: applications, access requests and credentials, found by listing them. */
@NullMarked
package io.gatepass.catalog.central.marketplace;

import org.jspecify.annotations.NullMarked;
