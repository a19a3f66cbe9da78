package io.gatepass.discovery;

import static java.util.Objects.requireNonNullElse;

import io.gatepass.approval.ApprovalMode;
import io.gatepass.common.Hashes;
import io.gatepass.gateway.ApiRef;
import io.gatepass.gateway.Security;
import io.gatepass.outside.CommonFault;
import io.gatepass.outside.Fault;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A discovered API. It stays stored after it has gone, because its subscriptions still name it.
 *
 * @param approvalMode an admin's override, or else the mode that was configured when the API was discovered
 */
public record Api(
        String id,
        String gateway,
        ApiRef ref,
        Status status,
        String name,
        @Nullable String version,
        @Nullable String description,
        List<String> endpoints,
        Security security,
        Map<String, String> tags,
        ApprovalMode approvalMode,
        Instant updatedAt) {

    /** What the gateway last said about it. */
    public enum Status {
        PUBLISHED,
        /** It no longer matches the filter: out of the catalog, but its subscriptions go on. */
        EXCLUDED,
        GONE
    }

    public boolean published() {
        return status == Status.PUBLISHED;
    }

    public boolean subscribable() {
        return published() && !security.types().isEmpty();
    }

    /** Why an API that is not subscribable is not. */
    public Fault obstacle() {
        return status == Status.GONE || !security.types().isEmpty()
                ? Fault.refusal(CommonFault.API_UNPUBLISHED, "The API " + title() + " is not published.")
                : Fault.refusal(
                        CommonFault.API_NOT_SUBSCRIBABLE,
                        "No credential can be issued for " + title() + ". "
                                + requireNonNullElse(security.obstacle(), ""));
    }

    /** The name, with the stage when there is one. */
    public String title() {
        return ref.stage() == null ? name : name + " (" + ref.stage() + ")";
    }

    /**
     * A URL-safe id that depends only on how the gateway names the API. A plain name stays readable; any other gets a
     * hash, and another separator so that the two forms cannot meet.
     */
    public static String id(String gateway, ApiRef ref) {
        if (ref.stage() == null && ref.externalId().matches("[\\w-]{1,64}")) {
            return gateway + "-" + ref.externalId();
        }
        String slug = ref.toString().replaceAll("\\W+", "-");
        return gateway + "_" + slug.substring(0, Math.min(slug.length(), 40)) + "-"
                + Hashes.hex(ref.externalId() + "\n" + requireNonNullElse(ref.stage(), ""))
                        .substring(0, 12);
    }
}
