package io.gatepass.catalog.webmethods;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatepass.catalog.CatalogStore;
import io.gatepass.common.Version;
import io.gatepass.discovery.Apis;
import io.gatepass.gateway.Installation;
import io.gatepass.outside.Urgency;
import io.gatepass.settings.ServerSettings;
import io.gatepass.work.Job;
import io.gatepass.work.Jobs;
import io.gatepass.work.Next;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;
import tools.jackson.databind.JsonNode;

/** Keeps Gatepass registered as a provider, with the callback of the present settings. */
@Component
@ConditionalOnBean(PortalSettings.class)
final class Registration implements Job.Source {
    static final String JOB = "webmethods:register";
    private static final String NOTIFY = "com.aris.umc.apiportal.external.event.notify.";
    private static final String OWN_ID = "apiportaluuid";
    private static final Duration INTERVAL = Duration.ofHours(1);

    private final Portal portal;
    private final PortalSettings settings;
    private final CatalogStore.Shelf<String> stored;
    private final Apis apis;
    private final Jobs jobs;
    private final Retries retries;
    private final String publicUrl;
    private final String ownId;

    Registration(
            Portal portal,
            PortalSettings settings,
            CatalogStore store,
            Apis apis,
            Jobs jobs,
            Retries retries,
            ServerSettings server,
            Installation installation) {
        this.portal = portal;
        this.settings = settings;
        this.stored = store.shelf("webmethods.provider", String.class);
        this.apis = apis;
        this.jobs = jobs;
        this.retries = retries;
        this.publicUrl = server.publicUrl();
        this.ownId =
                UUID.nameUUIDFromBytes(installation.prefix().getBytes(UTF_8)).toString();
    }

    @Override
    public List<Job> jobs() {
        return List.of(new Job(
                JOB, 1, Urgency.BACKGROUND, true, retries.around("Registering as a provider", key -> register())));
    }

    /** Empty until the first registration. */
    Optional<String> providerId() {
        return stored.find(Job.ONLY);
    }

    private Next register() {
        String id = listed().orElse(null);
        if (id == null) {
            JsonNode reply = portal.send(
                            "register", portal.call("POST", "/providers").json(body()))
                    .jsonIfAny();
            id = listed().or(() -> idIn(reply))
                    .orElseThrow(() -> portal.unexpected("does not list the provider that was registered."));
        } else {
            portal.send("register", portal.call("PUT", "/providers/{}", id).json(body()));
        }
        stored.put(Job.ONLY, id);
        apis.gateways().forEach(gateway -> apis.on(gateway).forEach(api -> jobs.wake(Publisher.JOB, api.id())));
        return Next.after(INTERVAL);
    }

    private Optional<String> listed() {
        Optional<String> known = providerId();
        return Portal.items(portal.send("providers", portal.call("GET", "/providers"))
                        .json())
                .stream()
                .filter(provider -> (known.isPresent() && known.equals(idIn(provider)))
                        || (provider.has(OWN_ID)
                                ? provider.path(OWN_ID).asString("").equals(ownId)
                                : provider.path("providerurl").asString("").equals(publicUrl)))
                .findFirst()
                .map(provider -> idIn(provider).orElse(ownId));
    }

    private static Optional<String> idIn(JsonNode provider) {
        return Stream.of("id", "providerId", "uuid")
                .map(field -> provider.path(field).asString(""))
                .filter(id -> !id.isEmpty())
                .findFirst();
    }

    private Map<String, Object> body() {
        var plugins = Stream.ofNullable(settings.callbackSecret())
                .map(secret -> Map.of(
                        "id",
                        "HTTP",
                        "pluginParameters",
                        Map.of(
                                NOTIFY + "endpoint",
                                        publicUrl + CallbackController.PATH + "?secret="
                                                + URLEncoder.encode(secret.value(), UTF_8),
                                NOTIFY + "method", "POST",
                                NOTIFY + "contentType", "application/json")))
                .toList();
        return Map.of(
                OWN_ID, ownId, "providerurl", publicUrl, "version", Version.current(), "notificationPlugins", plugins);
    }
}
