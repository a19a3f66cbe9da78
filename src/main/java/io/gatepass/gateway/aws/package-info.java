/** AWS API Gateway: each stage of a REST API is an API, and each usage plan is a target. */
@NullMarked
package io.gatepass.gateway.aws;

import org.jspecify.annotations.NullMarked;
