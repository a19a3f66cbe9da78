package io.gatepass.gateway.aws;

import static java.util.Objects.requireNonNullElse;

import io.gatepass.common.Hashes;
import io.gatepass.common.Json;
import io.gatepass.gateway.ApiRef;
import io.gatepass.gateway.DiscoveredApi;
import io.gatepass.gateway.Scan;
import io.gatepass.outside.CommonFault;
import io.gatepass.outside.Fault;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import software.amazon.awssdk.regions.PartitionMetadata;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.apigateway.model.ApiKeySourceType;
import software.amazon.awssdk.services.apigateway.model.RestApi;
import software.amazon.awssdk.services.apigateway.model.Stage;

/** Describes each stage of a REST API to a scan. One that cannot be read does not stop the others. */
final class StageScanner {
    private final Stages stages;
    private final String domain;

    StageScanner(Stages stages, Region region) {
        this.stages = stages;
        this.domain = ".execute-api." + region.id() + "."
                + PartitionMetadata.of(region).dnsSuffix();
    }

    void scan(RestApi api, Scan scan) {
        orUnreadable(ApiRef.of(api.id()), scan, () -> stages.of(api))
                .orElse(List.of())
                .forEach(stage -> {
                    var ref = new ApiRef(api.id(), stage.stageName());
                    String revision = revision(api, stage);
                    if (!scan.unchanged(ref, revision)) {
                        orUnreadable(ref, scan, () -> describe(api, stage, ref, revision))
                                .ifPresent(scan::found);
                    }
                });
    }

    private <T> Optional<T> orUnreadable(ApiRef api, Scan scan, Supplier<T> read) {
        try {
            return Optional.of(read.get());
        } catch (Fault fault) {
            if (fault.code() == AwsFault.AWS_THROTTLED || fault.code() == CommonFault.WORKER_BUSY) {
                throw fault;
            }
            if (fault.kind() == Fault.Kind.OUTAGE) {
                // Ends the scan when the trouble is with AWS rather than with this API.
                stages.probe();
            }
            scan.unreadable(api, fault.failure().toString());
            return Optional.empty();
        }
    }

    private DiscoveredApi describe(RestApi api, Stage stage, ApiRef ref, String revision) {
        Export export = stages.export(ref);
        List<MethodGuard> guards = export.guards();
        if (guards.stream().allMatch(MethodGuard::isOpen)) {
            guards = stages.guards(api, stage);
        }
        return new DiscoveredApi(
                ref,
                revision,
                requireNonNullElse(api.name(), api.id()),
                api.version(),
                api.description(),
                endpoints(api, stage, export),
                MethodGuard.security(guards, api.apiKeySource() == ApiKeySourceType.AUTHORIZER),
                Map.of(),
                export.definition());
    }

    /** The export names the custom domain, when the stage is mapped to one. */
    private List<String> endpoints(RestApi api, Stage stage, Export export) {
        List<String> endpoints = new ArrayList<>(export.servers());
        endpoints.removeIf(url -> url.contains(".execute-api."));
        if (!Boolean.TRUE.equals(api.disableExecuteApiEndpoint())) {
            endpoints.add("https://" + api.id() + domain + "/" + stage.stageName());
        }
        return endpoints;
    }

    private static String revision(RestApi api, Stage stage) {
        return Hashes.hex(Json.write(Arrays.asList(
                stage.deploymentId(),
                stage.documentationVersion(),
                api.name(),
                api.version(),
                api.description(),
                api.apiKeySourceAsString(),
                api.disableExecuteApiEndpoint())));
    }
}
