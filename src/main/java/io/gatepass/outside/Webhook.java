package io.gatepass.outside;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Clock;
import java.util.Map;

/** Posts JSON to one webhook. Only a 2xx counts, and anything else is worth another try, since receivers get fixed. */
public final class Webhook {
    private static final int REPLY_LIMIT = 64 * 1024;

    private final WebhookEndpoint endpoint;
    private final OutsideSystem system;
    private final Http http;
    private final Clock clock;

    public Webhook(String name, WebhookEndpoint endpoint, OutsideSystems systems, Clock clock) {
        this.endpoint = endpoint;
        this.system = systems.register(name, 0, 1);
        this.http = endpoint.client(endpoint.url());
        this.clock = clock;
    }

    /** The given headers win over configured ones of the same name. */
    public void post(String json, Map<String, String> headers) {
        HttpCall call = http.call("POST", "")
                .body("application/json", json.getBytes(UTF_8))
                .header("Accept", "*/*")
                .limit(REPLY_LIMIT);
        endpoint.headers().forEach(call::header);
        headers.forEach(call::header);
        system.call("post", () -> {
            HttpReply reply = call.send();
            if (reply.ok()) {
                return reply;
            }
            String message = http.peer() + " answered " + reply.status() + ".";
            Fault fault = reply.status() >= 500
                    ? Fault.outage(WebhookFault.WEBHOOK_REFUSED, message)
                    : Fault.delay(WebhookFault.WEBHOOK_REFUSED, message);
            throw fault.retryAfter(reply.retryAfter(clock));
        });
    }
}
