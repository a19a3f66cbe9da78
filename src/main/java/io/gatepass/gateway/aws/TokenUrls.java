package io.gatepass.gateway.aws;

import io.gatepass.outside.Fault;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.cognitoidentityprovider.CognitoIdentityProviderClient;
import software.amazon.awssdk.services.cognitoidentityprovider.model.DescribeUserPoolResponse;
import software.amazon.awssdk.services.cognitoidentityprovider.model.UserPoolType;

/** Where user pools hand out tokens. It serves one scan, and asks about each pool once, whatever the answer. */
final class TokenUrls {
    private final AwsCalls<CognitoIdentityProviderClient> calls;
    private final String region;
    private final Map<String, Optional<String>> known = new HashMap<>();
    private final Map<String, Fault> failed = new HashMap<>();

    TokenUrls(AwsCalls<CognitoIdentityProviderClient> calls, String region) {
        this.calls = calls;
        this.region = region;
    }

    /** Null when the pool does not exist or has no domain. */
    @Nullable
    String of(String poolId) {
        Fault earlier = failed.get(poolId);
        if (earlier != null) {
            throw earlier;
        }
        try {
            return known.computeIfAbsent(poolId, this::read).orElse(null);
        } catch (Fault fault) {
            failed.put(poolId, fault);
            throw fault;
        }
    }

    private Optional<String> read(String poolId) {
        return calls.find(
                        Operation.DESCRIBE_USER_POOL,
                        "read user pool " + poolId,
                        aws -> aws.describeUserPool(r -> r.userPoolId(poolId)))
                .map(DescribeUserPoolResponse::userPool)
                .flatMap(this::host)
                .map(host -> "https://" + host + "/oauth2/token");
    }

    private Optional<String> host(UserPoolType pool) {
        String suffix = (region.startsWith("us-gov-") ? ".auth-fips." : ".auth.") + region + ".amazoncognito.com";
        return Stream.of(pool.customDomain(), pool.domain())
                .filter(domain -> domain != null && !domain.isEmpty())
                .findFirst()
                .map(domain -> domain.contains(".") ? domain : domain + suffix);
    }
}
