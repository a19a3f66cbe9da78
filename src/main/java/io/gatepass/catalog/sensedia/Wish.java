package io.gatepass.catalog.sensedia;

import org.jspecify.annotations.Nullable;

/** An API through a usage plan, as the portal names them. */
record Wish(String api, @Nullable String plan) {}
