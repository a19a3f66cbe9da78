package io.gatepass.gateway.aws;

import io.gatepass.gateway.ApiRef;
import io.gatepass.gateway.aws.UsagePlans.Plan;
import io.gatepass.outside.Fault;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import software.amazon.awssdk.services.apigateway.ApiGatewayClient;

/** Which usage plans a key is in. */
final class PlanKeys {
    private final AwsCalls<ApiGatewayClient> calls;
    private final UsagePlans plans;

    PlanKeys(AwsCalls<ApiGatewayClient> calls, UsagePlans plans) {
        this.calls = calls;
        this.plans = plans;
    }

    /** Takes the key out of every other plan, and returns those of the wanted plans that it is in. */
    Set<String> keepOnly(String keyId, Set<String> wanted) {
        Set<String> kept = new HashSet<>();
        for (Plan plan : plans.holding(keyId)) {
            if (wanted.contains(plan.id())) {
                kept.add(plan.id());
            } else {
                calls.find(
                        Operation.DELETE_USAGE_PLAN_KEY,
                        "remove key " + keyId + " from usage plan " + plan.id(),
                        aws -> aws.deleteUsagePlanKey(
                                r -> r.usagePlanId(plan.id()).keyId(keyId)));
            }
        }
        return kept;
    }

    /** False when AWS does not know the key or the plan. */
    boolean attach(String keyId, String planId) {
        try {
            return calls.find(
                            Operation.CREATE_USAGE_PLAN_KEY,
                            "add key " + keyId + " to usage plan " + planId,
                            aws -> aws.createUsagePlanKey(
                                    r -> r.usagePlanId(planId).keyId(keyId).keyType("API_KEY")))
                    .isPresent();
        } catch (Fault fault) {
            if (fault.code() != AwsFault.AWS_CONFLICT) {
                throw fault;
            }
            confirm(keyId, planId, fault);
            return true;
        }
    }

    void requirePlan(String planId) {
        plans.require(planId);
    }

    /** A 409 means that the key is in the plan already, that another plan is in the way, or a concurrent edit. */
    private void confirm(String keyId, String planId, Fault conflict) {
        List<Plan> holding = plans.holding(keyId);
        if (holding.stream().anyMatch(plan -> plan.id().equals(planId))) {
            return;
        }
        Set<ApiRef> stages = plans.require(planId).stages();
        throw holding.stream()
                .filter(other -> !Collections.disjoint(other.stages(), stages))
                .findFirst()
                .map(other -> Fault.refusal(
                        AwsFault.AWS_PLANS_OVERLAP,
                        "Key " + keyId + " is in usage plan " + other.id() + ", which shares a stage with usage plan "
                                + planId + "."))
                .orElse(conflict);
    }
}
