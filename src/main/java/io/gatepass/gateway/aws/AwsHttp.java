package io.gatepass.gateway.aws;

import io.gatepass.gateway.Definition;
import io.gatepass.outside.CommonFault;
import io.gatepass.outside.Fault;
import io.gatepass.settings.HttpSettings;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URI;
import javax.net.ssl.SSLParameters;
import org.apache.hc.client5.http.ssl.DefaultClientTlsStrategy;
import org.apache.hc.client5.http.ssl.HostnameVerificationPolicy;
import org.apache.hc.core5.reactor.ssl.SSLBufferMode;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.http.AbortableInputStream;
import software.amazon.awssdk.http.ExecutableHttpRequest;
import software.amazon.awssdk.http.HttpExecuteRequest;
import software.amazon.awssdk.http.HttpExecuteResponse;
import software.amazon.awssdk.http.SdkHttpClient;
import software.amazon.awssdk.http.apache5.Apache5HttpClient;
import software.amazon.awssdk.http.apache5.ProxyConfiguration;

/** The one HTTP client under all of the SDK's clients. It follows no redirect and reads a reply only up to a limit. */
final class AwsHttp implements SdkHttpClient {
    private final SdkHttpClient client;

    AwsHttp(HttpSettings settings) {
        SSLParameters tls = settings.tls().parameters();
        this.client = Apache5HttpClient.builder()
                // The workers are the limit. With the default of 50, a revocation could wait for a connection.
                .maxConnections(Integer.MAX_VALUE)
                .connectionTimeout(settings.timeout())
                .socketTimeout(settings.timeout())
                .proxyConfiguration(proxy(settings.proxy()))
                .tlsSocketStrategy(new DefaultClientTlsStrategy(
                        settings.tls().context(),
                        tls.getProtocols(),
                        tls.getCipherSuites(),
                        SSLBufferMode.STATIC,
                        HostnameVerificationPolicy.BUILTIN,
                        null))
                .build();
    }

    @Override
    public ExecutableHttpRequest prepareRequest(HttpExecuteRequest request) {
        ExecutableHttpRequest call = client.prepareRequest(request);
        return new ExecutableHttpRequest() {
            @Override
            public HttpExecuteResponse call() throws IOException {
                return limited(call.call());
            }

            @Override
            public void abort() {
                call.abort();
            }
        };
    }

    @Override
    public void close() {
        client.close();
    }

    private static HttpExecuteResponse limited(HttpExecuteResponse reply) throws IOException {
        AbortableInputStream body = reply.responseBody().orElse(null);
        if (body == null) {
            return reply;
        }
        byte[] bytes = body.readNBytes(Definition.MAX_BYTES + 1);
        if (bytes.length > Definition.MAX_BYTES) {
            // Closing would read the rest.
            body.abort();
            throw Fault.refusal(CommonFault.REPLY_TOO_LARGE, "AWS sent a reply of more than 20 MB.");
        }
        body.close();
        // No call asks for compression, and the SDK would unpack it without a limit.
        var head = reply.httpResponse().toBuilder()
                .removeHeader("Content-Encoding")
                .build();
        return HttpExecuteResponse.builder()
                .response(head)
                .responseBody(AbortableInputStream.create(new ByteArrayInputStream(bytes)))
                .build();
    }

    /** As for every outside system, only Gatepass's own setting names a proxy. */
    private static ProxyConfiguration proxy(HttpSettings.@Nullable Proxy proxy) {
        var builder =
                ProxyConfiguration.builder().useSystemPropertyValues(false).useEnvironmentVariableValues(false);
        if (proxy != null) {
            builder.endpoint(URI.create("http://" + proxy.host() + ":" + proxy.port()));
            if (proxy.password() != null) {
                builder.username(proxy.username()).password(proxy.password().value());
            }
        }
        return builder.build();
    }
}
