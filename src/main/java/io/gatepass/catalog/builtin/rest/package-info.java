/** The routes under /api/v1. */
@NullMarked
package io.gatepass.catalog.builtin.rest;

import org.jspecify.annotations.NullMarked;
