/** Amplify Central's Unified Catalog: catalog items, their forms, and the subscriptions approved there. */
@NullMarked
package io.gatepass.catalog.central.unified;

import org.jspecify.annotations.NullMarked;
