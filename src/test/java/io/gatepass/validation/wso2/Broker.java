package io.gatepass.validation.wso2;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ConnectionFactory;
import io.gatepass.testing.Ports;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.qpid.server.SystemLauncher;
import org.springframework.util.FileSystemUtils;

/** An embedded Qpid broker, which stands in for API Manager's Andes, and a publisher on it. */
final class Broker {
    final int port = Ports.free();
    private final SystemLauncher launcher = new SystemLauncher();
    private final Path folder = Files.createTempDirectory("gatepass-broker");
    private final Connection connection;
    private final Channel channel;

    Broker() throws Exception {
        var uncaught = Thread.getDefaultUncaughtExceptionHandler();
        launcher.startup(Map.of(
                "type",
                "Memory",
                "startupLoggedToSystemOut",
                false,
                "initialConfigurationLocation",
                Broker.class.getResource("/wso2/broker.json").toString(),
                "context",
                Map.of("qpid.amqp_port", String.valueOf(port), "qpid.work_dir", folder.toString())));
        Thread.setDefaultUncaughtExceptionHandler(uncaught);
        var factory = new ConnectionFactory();
        factory.setHost("127.0.0.1");
        factory.setPort(port);
        factory.setUsername("admin");
        factory.setPassword("admin");
        connection = factory.newConnection();
        channel = connection.createChannel();
    }

    void publish(String topic, String contentType, byte[] body) {
        try {
            channel.basicPublish(
                    "amq.topic",
                    topic,
                    new AMQP.BasicProperties.Builder().contentType(contentType).build(),
                    body);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    void stop() throws IOException {
        connection.abort();
        launcher.shutdown();
        FileSystemUtils.deleteRecursively(folder);
    }
}
