package io.gatepass.validation.wso2;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.gatepass.common.Json;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;
import tools.jackson.databind.JsonNode;

/** Applies the event hub's messages to the stores. One that cannot be read is counted and skipped. */
@Component
@ConditionalOnBean(Wso2Settings.class)
final class Events {
    static final String NOTIFICATION = "notification";
    static final String REVOCATION = "tokenRevocation";
    private static final Logger LOG = LoggerFactory.getLogger(Events.class);

    private final Stores stores;
    private final Revocations revocations;
    private final String tenant;
    private final Map<String, Counter> outcomes;

    /** A deletion may name a subscription by its id alone, and overtake the event that says whose it is. */
    private final Cache<Integer, Long> deletedSubscriptions =
            Caffeine.newBuilder().maximumSize(10_000).build();

    Events(Stores stores, Revocations revocations, Wso2Settings settings, MeterRegistry meters) {
        this.stores = stores;
        this.revocations = revocations;
        this.tenant = settings.tenant();
        this.outcomes = Stream.of("applied", "ignored", "malformed")
                .collect(Collectors.toMap(
                        outcome -> outcome,
                        outcome -> Counter.builder("gatepass.wso2.events")
                                .description("Messages from the event hub")
                                .tag("outcome", outcome)
                                .register(meters)));
    }

    void receive(String topic, @Nullable String contentType, byte[] body) {
        String outcome;
        try {
            JsonNode payload = MapMessages.read(contentType, body);
            outcome = (topic.equals(REVOCATION) ? revocation(payload) : notification(payload)) ? "applied" : "ignored";
        } catch (RuntimeException e) {
            outcome = "malformed";
            LOG.warn(
                    "Skipped a message on the WSO2 topic {} that cannot be read ({}). The next reload mends what it would have changed.",
                    topic,
                    e.getClass().getSimpleName());
        }
        requireNonNull(outcomes.get(outcome)).increment();
    }

    /** A token belongs to one tenant, so another's revocation is harmless. */
    private boolean revocation(JsonNode payload) {
        revocations.revoke(required(Rows.text(payload, "revokedToken")), Revocations.time(payload, "expiryTime"));
        return true;
    }

    private boolean notification(JsonNode payload) {
        String type = required(Rows.text(payload, "eventType"));
        JsonNode event = Json.MAPPER.readTree(Base64.getMimeDecoder().decode(required(Rows.text(payload, "event"))));
        if (event.hasNonNull("tenantDomain") && !tenant.equalsIgnoreCase(Rows.text(event, "tenantDomain"))) {
            return false;
        }
        long time = Math.max(
                Revocations.time(event, "timeStamp"),
                event.has("timeStamp") ? 0 : Revocations.time(payload, "timestamp"));
        return switch (type) {
            case "SUBSCRIPTIONS_CREATE", "SUBSCRIPTIONS_UPDATE" -> subscription(Rows.Subscription.of(event), time);
            case "SUBSCRIPTIONS_DELETE" -> deleteSubscription(Rows.Subscription.of(event), time);
            case "APPLICATION_CREATE", "APPLICATION_UPDATE" -> application(Rows.Application.of(event), time);
            case "APPLICATION_DELETE" ->
                stores.applications.event(required(Rows.Application.of(event).id()), time, null, true);
            case "APPLICATION_REGISTRATION_CREATE" ->
                stores.isOurs(event)
                        && stores.keys.event(
                                required(Rows.text(event, "consumerKey")), time, Rows.KeyMapping.of(event), false);
            case "REMOVE_APPLICATION_KEYMAPPING" ->
                stores.keys.event(required(Rows.text(event, "consumerKey")), time, null, true);
            case "API_CREATE",
                    "API_UPDATE",
                    "API_LIFECYCLE_CHANGE",
                    "DEPLOY_API_IN_GATEWAY",
                    "REMOVE_API_FROM_GATEWAY",
                    "API_DELETE" -> api(event, time, type.equals("API_DELETE"));
            default -> false;
        };
    }

    private boolean subscription(Rows.Subscription changed, long time) {
        required(Math.min(changed.pair().apiId(), changed.pair().applicationId()));
        Long deletedAt = deletedSubscriptions.getIfPresent(changed.id());
        Rows.Subscription known = stores.subscriptions.get(changed.pair());
        String policy = changed.policy().isEmpty() && known != null ? known.policy() : changed.policy();
        return (deletedAt == null || deletedAt <= time)
                && stores.subscriptions.event(
                        changed.pair(),
                        time,
                        new Rows.Subscription(changed.id(), changed.pair(), policy, changed.state()),
                        false);
    }

    private boolean deleteSubscription(Rows.Subscription gone, long time) {
        if (gone.pair().apiId() != 0 && gone.pair().applicationId() != 0) {
            return stores.subscriptions.event(gone.pair(), time, null, true);
        }
        deletedSubscriptions.put(required(gone.id()), time);
        return stores.subscriptions
                .values()
                .filter(known -> known.id() == gone.id())
                .findFirst()
                .map(known -> stores.subscriptions.event(known.pair(), time, null, true))
                .orElse(true);
    }

    /** API Manager 3.2 leaves out the subscriber. If none is known, the data API is asked at the next call. */
    private boolean application(Rows.Application changed, long time) {
        Rows.Application known = stores.applications.get(required(changed.id()));
        String subscriber = changed.subscriber().isEmpty() && known != null ? known.subscriber() : changed.subscriber();
        return stores.applications.event(
                changed.id(),
                time,
                subscriber.isEmpty()
                        ? null
                        : new Rows.Application(changed.id(), changed.name(), subscriber, changed.policy()),
                false);
    }

    /** No event carries operations or scopes, so the data API is asked for them at the next call. */
    private boolean api(JsonNode event, long time, boolean deleted) {
        String uuid = Rows.text(event, "uuid");
        int named = Rows.number(event, "apiId");
        ManagedApi known = named != 0
                ? stores.apis.get(named)
                : stores.apis
                        .values()
                        .filter(api -> !uuid.isEmpty() && api.uuid().equals(uuid))
                        .findFirst()
                        .orElse(null);
        int id = known == null ? named : known.id();
        if (id == 0) {
            return false;
        }
        String status = Rows.text(event, "apiStatus");
        ManagedApi changed = known == null
                ? new ManagedApi(
                        id,
                        uuid,
                        ManagedApi.segments(Rows.text(event, "apiContext", "context")),
                        Rows.text(event, "apiVersion", "version"),
                        false,
                        status,
                        "",
                        null,
                        time)
                : new ManagedApi(
                        id,
                        known.uuid(),
                        known.context(),
                        known.version(),
                        known.isDefault(),
                        status.isEmpty() ? known.status() : status,
                        known.policy(),
                        null,
                        time);
        boolean applied = stores.apis.event(id, time, deleted ? null : changed, deleted);
        stores.indexApis();
        return applied;
    }

    private static String required(String text) {
        return Optional.of(text).filter(value -> !value.isEmpty()).orElseThrow();
    }

    private static int required(int id) {
        return Optional.of(id).filter(value -> value != 0).orElseThrow();
    }
}
