package io.gatepass.outside;

import io.gatepass.common.Text;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Posts JSON to one webhook. Only a 2xx counts, and anything else is worth another try, since receivers get fixed. */
public final class Webhook {
    private final WebhookEndpoint endpoint;
    private final OutsideSystem system;
    private final HttpClient client =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    public Webhook(String name, WebhookEndpoint endpoint, OutsideSystems systems) {
        this.endpoint = endpoint;
        this.system = systems.register(name, 0, 1);
    }

    /** The given headers win over configured ones of the same name. */
    public void post(String json, Map<String, String> headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(endpoint.url())
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofString(json));
        endpoint.headers().forEach(request::setHeader);
        headers.forEach(request::setHeader);
        system.call("post", () -> {
            int status = send(request.build()).statusCode();
            if (status / 100 == 2) {
                return status;
            }
            String message = "The webhook at " + endpoint + " answered " + status + ".";
            throw status >= 500
                    ? Fault.outage(WebhookFault.WEBHOOK_REFUSED, message)
                    : Fault.delay(WebhookFault.WEBHOOK_REFUSED, message);
        });
    }

    private HttpResponse<Void> send(HttpRequest request) {
        var reply = client.sendAsync(request, HttpResponse.BodyHandlers.discarding());
        try {
            return reply.get(endpoint.timeout().toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException | ExecutionException | TimeoutException e) {
            reply.cancel(true);
            throw Fault.outage(
                    WebhookFault.WEBHOOK_UNREACHABLE,
                    "The webhook at " + endpoint + " gave no answer: " + Text.cause(e) + ".");
        }
    }
}
