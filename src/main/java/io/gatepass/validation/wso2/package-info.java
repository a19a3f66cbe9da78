/** Validates WSO2 API Manager's tokens and subscriptions from a copy of its data in memory. */
@NullMarked
package io.gatepass.validation.wso2;

import org.jspecify.annotations.NullMarked;
