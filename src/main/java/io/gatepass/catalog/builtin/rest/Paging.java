package io.gatepass.catalog.builtin.rest;

import io.gatepass.common.PageRequest;
import org.jspecify.annotations.Nullable;
import org.springdoc.core.annotations.ParameterObject;

/** The query parameters of every list. */
@ParameterObject
record Paging(@Nullable String limit, @Nullable String cursor) {
    PageRequest request() {
        return PageRequest.of(limit, cursor);
    }
}
