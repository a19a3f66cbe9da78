package io.gatepass.gateway.aws;

import io.gatepass.outside.Fault;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import software.amazon.awssdk.regions.PartitionMetadata;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.apigateway.ApiGatewayClient;

/** The subscriptions-ID tags on a usage plan. A plan holds only 50 tags, so they inform people and decide nothing. */
final class PlanLabels {
    private static final Logger LOG = LoggerFactory.getLogger(PlanLabels.class);
    private static final String PREFIX = "subscriptions-";

    private final AwsCalls<ApiGatewayClient> calls;
    private final String arnPrefix;
    private final Set<String> warnedAbout = ConcurrentHashMap.newKeySet();

    PlanLabels(AwsCalls<ApiGatewayClient> calls, Region region) {
        this.calls = calls;
        this.arnPrefix = "arn:" + PartitionMetadata.of(region).id() + ":apigateway:" + region.id() + "::/usageplans/";
    }

    void add(String planId, String subscriptionId) {
        try {
            calls.find(
                    Operation.TAG_RESOURCE,
                    "tag usage plan " + planId,
                    aws -> aws.tagResource(r ->
                            r.resourceArn(arnPrefix + planId).tags(Map.of(PREFIX + subscriptionId, subscriptionId))));
        } catch (Fault fault) {
            warn(planId, fault);
        }
    }

    /** Trouble that will pass is worth another attempt, because a tag left behind takes up its slot for good. */
    void remove(String planId, String subscriptionId) {
        try {
            calls.find(
                    Operation.UNTAG_RESOURCE,
                    "untag usage plan " + planId,
                    aws -> aws.untagResource(
                            r -> r.resourceArn(arnPrefix + planId).tagKeys(PREFIX + subscriptionId)));
        } catch (Fault fault) {
            if (fault.isTransient()
                    && fault.code() != AwsFault.AWS_ACCESS_DENIED
                    && fault.code() != AwsFault.AWS_UNEXPECTED_REPLY) {
                throw fault;
            }
            warn(planId, fault);
        }
    }

    private void warn(String planId, Fault fault) {
        if (warnedAbout.add(planId)) {
            LOG.warn(
                    "{} The plan's tags may not list all of its subscriptions, which work all the same.",
                    fault.getMessage());
        }
    }
}
