package io.gatepass.validation.wso2;

import static java.util.Objects.requireNonNullElse;

import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ConnectionFactory;
import io.gatepass.common.Secret;
import io.gatepass.common.Text;
import io.gatepass.common.Threads;
import io.gatepass.outside.Fault;
import io.gatepass.settings.HttpSettings;
import io.gatepass.settings.Tls;
import java.io.IOException;
import java.net.URL;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One AMQP 0-9-1 broker. */
record BrokerAddress(String host, int port, boolean secure, String virtualHost, String username, Secret password) {
    private static final String HOST = "([\\w.-]+|\\[[\\p{XDigit}:]+])(?::(\\d{1,5}))?";
    private static final Pattern URL =
            Pattern.compile("(?i)(amqps?)://([^:]*):(.*)@" + HOST + "(?:/([^?]*))?(?:\\?(.*))?");
    private static final Pattern LISTED = Pattern.compile("(?i)(tcp|ssl)://" + HOST + "(?![\\w:.-])([^;]*)");
    private static final int TIMEOUT_MILLIS = 5000;
    private static final int HEARTBEAT_SECONDS = 5;

    /**
     * Reads a comma-separated list of plain AMQP addresses and Qpid JMS URLs. In the latter, what looks like the host is
     * a client id, and the hosts are in brokerlist. Empty when any part is neither.
     */
    static List<BrokerAddress> parse(String text) {
        List<BrokerAddress> brokers = new ArrayList<>();
        for (String one :
                text.strip().replaceAll("^\\[\\s*\"|\"\\s*]$", "").split("\"?\\s*,\\s*\"?(?=amqps?://)", -1)) {
            Matcher url = URL.matcher(one);
            if (!url.matches()) {
                return List.of();
            }
            String options = requireNonNullElse(url.group(7), "");
            boolean secure = url.group(1).equalsIgnoreCase("amqps");
            int before = brokers.size();
            if (options.contains("brokerlist")) {
                LISTED.matcher(options)
                        .results()
                        .forEach(listed -> brokers.add(of(
                                url,
                                listed.group(2),
                                listed.group(3),
                                secure
                                        || listed.group(1).equalsIgnoreCase("ssl")
                                        || listed.group(4).contains("ssl='true'"))));
            } else {
                brokers.add(of(url, url.group(4), url.group(5), secure));
            }
            int named = options.contains("brokerlist") ? options.split("://", -1).length - 1 : 1;
            if (named == 0 || brokers.size() - before != named) {
                return List.of();
            }
        }
        return brokers.stream().allMatch(broker -> broker.port > 0 && broker.port <= 65_535)
                ? List.copyOf(brokers)
                : List.of();
    }

    /** The client's own recovery is off, because each new connection must be followed by a reload. */
    Connection connect(Tls tls) {
        var factory = new ConnectionFactory();
        factory.setHost(host);
        factory.setPort(port);
        factory.setVirtualHost(virtualHost);
        factory.setUsername(username);
        factory.setPassword(password.value());
        factory.setAutomaticRecoveryEnabled(false);
        factory.setConnectionTimeout(TIMEOUT_MILLIS);
        factory.setHandshakeTimeout(2 * TIMEOUT_MILLIS);
        factory.setChannelRpcTimeout(2 * TIMEOUT_MILLIS);
        factory.setRequestedHeartbeat(HEARTBEAT_SECONDS);
        factory.setThreadFactory(Threads.named("wso2-amqp"));
        if (secure) {
            factory.useSslProtocol(tls.context());
            factory.enableHostnameVerification();
        }
        try {
            return factory.newConnection("gatepass");
        } catch (IOException | TimeoutException e) {
            throw failed(e);
        }
    }

    Fault failed(Throwable cause) {
        return Fault.outage(
                Wso2Fault.WSO2_BROKER_UNREACHABLE,
                "The event hub at " + host + ":" + port + " cannot be used: " + Text.cause(cause) + ".");
    }

    private static BrokerAddress of(MatchResult url, String host, @Nullable String port, boolean secure) {
        String virtualHost = HttpSettings.decode(requireNonNullElse(url.group(6), ""));
        return new BrokerAddress(
                host,
                port != null ? Integer.parseInt(port) : secure ? 5671 : 5672,
                secure,
                virtualHost.isEmpty() ? "/" : virtualHost,
                HttpSettings.decode(url.group(2)),
                new Secret(HttpSettings.decode(url.group(3))));
    }
}
