package io.gatepass.crash;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.testing.Client;
import io.gatepass.testing.GatepassProcess;
import io.gatepass.testing.Mailbox;
import io.gatepass.testing.Ports;
import io.gatepass.testing.RunningGatepass;
import io.gatepass.testing.ScriptedSmtp;
import io.gatepass.testing.WebhookReceiver;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** One Gatepass process that can be killed and started again, with its own way to each outside system. */
final class Instance implements AutoCloseable {
    private static final List<String> QUICK_START = List.of(
            "-Xmx256m",
            "-Xms128m",
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-XX:+UnlockDiagnosticVMOptions",
            "-XX:-BytecodeVerificationRemote");

    private static final String STARTED = "The admin token is in";

    final Line line;
    final Client api;

    private final Path folder;
    private final Map<String, String> variables = new HashMap<>();
    private final ScriptedSmtp smtp = new ScriptedSmtp();
    private final List<Relay> relays = new ArrayList<>();
    private GatepassProcess process;

    Instance(Path folder, Map<String, String> database, Estate estate, Inbox inbox, Weather weather) {
        this.folder = folder;
        line = new Line(weather);
        int port = Ports.free();
        api = Client.of("http://127.0.0.1:" + port + "/api/v1")
                .with("Authorization", "Bearer " + RunningGatepass.ADMIN_TOKEN);
        var failures = new Line.Failures<>("451 4.7.1 Too many mails", ScriptedSmtp.HANG_UP, ScriptedSmtp.SILENCE);
        smtp.answerMails(mail -> line.carry("mail", Optional.of("send"), () -> inbox.takeMail(mail), failures));
        Stream.of(database, estate.aws.settings(), estate.axway.settings(), smtp.settings())
                .forEach(variables::putAll);
        variables.putAll(Map.of(
                "SERVER_PORT",
                String.valueOf(port),
                "STATUS_PORT",
                String.valueOf(Ports.free()),
                "GATEPASS_ADMIN_TOKEN",
                RunningGatepass.ADMIN_TOKEN,
                "GATEPASS_LEASE",
                "4s",
                RunningGatepass.APPROVAL_MODE,
                "auto",
                "AWS_ENDPOINT_URL",
                relay("aws", Relay.to(estate.aws.url().toString())),
                "APIMANAGER_URL",
                relay("axway", Relay.to(estate.axway.url())),
                WebhookReceiver.WEBHOOK + "URL",
                relay("webhook", inbox::takeCall),
                WebhookReceiver.WEBHOOK + "ENCODING",
                "json"));
        Stream.of("AWS_CLIENTTIMEOUT", "APIMANAGER_CLIENTTIMEOUT", "HTTP_CLIENT_TIMEOUT", Mailbox.SMTP + "TIMEOUT")
                .forEach(name -> variables.put(name, "2s"));
    }

    void start() {
        process = new GatepassProcess(QUICK_START, folder, variables);
    }

    void awaitStart(Progress progress) {
        progress.await(() -> !process.isAlive() || process.output().contains(STARTED));
        assertThat(process.output()).contains(STARTED);
    }

    void kill() {
        process.close();
        assertThat(process.awaitExit())
                .as("The exit code of SIGKILL, in %s", folder)
                .isEqualTo(128 + 9);
    }

    @Override
    public void close() throws IOException {
        if (process != null) {
            process.close();
        }
        relays.forEach(Relay::close);
        smtp.close();
    }

    private String relay(String system, Function<Relay.Call, Relay.Answer> behind) {
        var relay = new Relay(system, line, behind);
        relays.add(relay);
        return relay.url();
    }
}
