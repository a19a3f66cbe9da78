package io.gatepass.crash;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatepass.common.Json;
import io.gatepass.testing.Mailbox;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.internet.MimeMessage;
import java.io.ByteArrayInputStream;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** All that the webhook and the mail server took, repeats included, by the subscriber's address. */
final class Inbox {
    /** A call of the webhook. Its secret is a key or a client's secret, or empty. */
    record Posted(String id, String subscriptionId, String event, int generation, String clientId, String secret) {}

    record Mailed(String id, String text) {}

    private final Map<String, List<Posted>> posted = new ConcurrentHashMap<>();
    private final Map<String, List<Mailed>> mailed = new ConcurrentHashMap<>();

    Relay.Answer takeCall(Relay.Call call) {
        JsonNode json = Json.MAPPER.readTree(call.body());
        of(posted, json.path("email").asString())
                .add(new Posted(
                        call.headers().get("webhook-id"),
                        json.path("subscriptionId").asString(),
                        json.path("event").asString(),
                        json.path("generation").asInt(0),
                        json.path("clientID").asString(""),
                        json.path(json.has("key") ? "key" : "clientSecret").asString("")));
        return new Relay.Answer(204, Map.of(), "");
    }

    String takeMail(String transmitted) {
        try {
            var message = new MimeMessage(
                    (Session) null,
                    new ByteArrayInputStream(transmitted.replace("\n", "\r\n").getBytes(UTF_8)));
            Mailbox.Mail mail = Mailbox.Mail.of(message);
            of(mailed, mail.to()).add(new Mailed(message.getMessageID(), mail.text()));
            return "250 ok";
        } catch (MessagingException e) {
            throw new IllegalStateException(e);
        }
    }

    List<Posted> posted(String address) {
        return of(posted, address);
    }

    /** The credentials that reached the webhook, each once. */
    List<Posted> credentials(String address) {
        return posted(address).stream()
                .filter(call -> !call.secret().isEmpty())
                .distinct()
                .toList();
    }

    /** The Message-IDs of the mails that carry this credential. */
    Set<String> mailsWith(String address, Posted credential) {
        return of(mailed, address).stream()
                .filter(mail -> mail.text().contains(credential.secret()))
                .map(Mailed::id)
                .collect(Collectors.toSet());
    }

    /** The credential of this generation, once both channels have brought it. */
    Optional<Posted> onBothChannels(String address, int generation) {
        return credentials(address).stream()
                .filter(credential -> credential.generation() == generation
                        && !mailsWith(address, credential).isEmpty())
                .findFirst();
    }

    /** How many notifications came again under an id that had been seen. */
    long repeats() {
        return Stream.concat(posted.values().stream(), mailed.values().stream())
                .mapToLong(all -> all.size() - all.stream().distinct().count())
                .sum();
    }

    private static <T> List<T> of(Map<String, List<T>> byAddress, String address) {
        return byAddress.computeIfAbsent(address, key -> new CopyOnWriteArrayList<>());
    }
}
