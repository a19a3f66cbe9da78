package io.gatepass.gateway.aws;

import io.gatepass.outside.Fault;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.AwsCredentialsProvider;
import software.amazon.awssdk.auth.credentials.DefaultCredentialsProvider;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.http.apache5.Apache5HttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.apigateway.ApiGatewayClient;

/** Builds the SDK's client. It never retries, since that could repeat a create whose reply was lost. */
final class AwsClients {
    private AwsClients() {}

    static ApiGatewayClient apiGateway(AwsSettings settings) {
        var builder = ApiGatewayClient.builder()
                .region(Region.of(settings.region()))
                .credentialsProvider(credentials(settings))
                .httpClientBuilder(Apache5HttpClient.builder().socketTimeout(settings.timeout()))
                .overrideConfiguration(config ->
                        config.retryStrategy(AwsRetryStrategy.doNotRetry()).apiCallTimeout(settings.timeout()));
        if (settings.endpoint() != null) {
            builder.endpointOverride(settings.endpoint());
        }
        return builder.build();
    }

    private static AwsCredentialsProvider credentials(AwsSettings settings) {
        if (settings.accessKey() != null && settings.secretKey() != null) {
            return StaticCredentialsProvider.create(AwsBasicCredentials.create(
                    settings.accessKey().value(), settings.secretKey().value()));
        }
        var usualPlaces = DefaultCredentialsProvider.builder().build();
        return () -> {
            try {
                return usualPlaces.resolveCredentials();
            } catch (SdkException e) {
                throw Fault.outage(
                        AwsFault.AWS_CREDENTIALS_REFUSED,
                        "Found no AWS credentials in the settings, the environment, a profile or an IAM role.");
            }
        };
    }
}
