package io.gatepass.gateway.aws;

import static java.util.Objects.requireNonNull;

import io.gatepass.gateway.Access;
import io.gatepass.gateway.CredentialType;
import io.gatepass.gateway.Quota;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import software.amazon.awssdk.services.apigateway.model.QuotaPeriodType;
import software.amazon.awssdk.services.apigateway.model.QuotaSettings;

/** A quota that a usage plan of our own enforces for each of its keys. */
record PlanQuota(int limit, QuotaPeriodType period) {
    private static final Map<Quota.Interval, QuotaPeriodType> PERIODS = Map.of(
            Quota.Interval.DAY,
            QuotaPeriodType.DAY,
            Quota.Interval.WEEK,
            QuotaPeriodType.WEEK,
            Quota.Interval.MONTH,
            QuotaPeriodType.MONTH);

    /** Empty when the access has no quota, or has a {@link #gap}. */
    static Optional<PlanQuota> of(Access access) {
        return Optional.ofNullable(access.quota())
                .filter(quota -> obstacle(access, quota).isEmpty())
                .map(quota ->
                        new PlanQuota(Math.toIntExact(quota.limit()), requireNonNull(PERIODS.get(quota.interval()))));
    }

    static Optional<String> gap(Access access) {
        return Optional.ofNullable(access.quota())
                .flatMap(quota -> obstacle(access, quota)
                        .map(reason -> "AWS does not enforce the quota of " + quota + ": " + reason + "."));
    }

    /** Tells the plans of one stage apart. */
    String label() {
        return limit + "-per-" + period.name().toLowerCase(Locale.ROOT);
    }

    QuotaSettings settings() {
        return QuotaSettings.builder().limit(limit).period(period).build();
    }

    private static Optional<String> obstacle(Access access, Quota quota) {
        if (!access.security().types().contains(CredentialType.API_KEY)) {
            return Optional.of("it counts calls by API key, and this API takes none");
        }
        if (access.targetChosen()) {
            return Optional.of("the limits of the chosen usage plan apply instead");
        }
        if (!PERIODS.containsKey(quota.interval())) {
            return Optional.of("it counts calls by the day, week or month only");
        }
        if (quota.limit() < 0 || quota.limit() > Integer.MAX_VALUE) {
            return Optional.of("its limits go from 0 to " + Integer.MAX_VALUE);
        }
        return Optional.empty();
    }
}
