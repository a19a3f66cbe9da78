/** The approval webhook, and the links with which its receiver decides. */
@NullMarked
package io.gatepass.catalog.builtin.approval;

import org.jspecify.annotations.NullMarked;
