/** Azure API Management, through the REST interface of Azure Resource Manager. */
@NullMarked
package io.gatepass.gateway.azure;

import org.jspecify.annotations.NullMarked;
