/** What the core knows of catalogs, and a place for what they must remember. */
@NullMarked
package io.gatepass.catalog;

import org.jspecify.annotations.NullMarked;
