package io.gatepass.discovery;

import io.gatepass.approval.ApprovalMode;
import io.gatepass.approval.ApprovalSettings;
import io.gatepass.common.Hashes;
import io.gatepass.common.Json;
import io.gatepass.common.Text;
import io.gatepass.gateway.ApiRef;
import io.gatepass.gateway.Definition;
import io.gatepass.gateway.DiscoveredApi;
import io.gatepass.store.Transactions;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** Changes the stored APIs, and announces each change. */
@Component
public final class ApiWriter {
    private static final int MAX_NAME = 350;
    private static final int MAX_DESCRIPTION = 2000;

    private final JdbcClient jdbc;
    private final Apis apis;
    private final Transactions transactions;
    private final ApprovalSettings approval;
    private final ApplicationEventPublisher events;
    private final Clock clock;

    ApiWriter(
            JdbcClient jdbc,
            Apis apis,
            Transactions transactions,
            ApprovalSettings approval,
            ApplicationEventPublisher events,
            Clock clock) {
        this.jdbc = jdbc;
        this.apis = apis;
        this.transactions = transactions;
        this.approval = approval;
        this.events = events;
        this.clock = clock;
    }

    /** What a scan needs to know about a stored API. */
    record Known(String id, Api.Status status, String revision, String fingerprint) {}

    /** Sets the API's own approval mode. Null goes back to the mode it was discovered with. */
    public Api overrideApproval(String id, @Nullable ApprovalMode mode) {
        return transactions.call(() -> {
            String gateway = apis.get(id).gateway();
            jdbc.sql("update apis set approval_override = ?, updated_at = ? where id = ?")
                    .params(mode == null ? null : mode.name(), clock.millis(), id)
                    .update();
            return announce(gateway, List.of(id)).get(0);
        });
    }

    /** The gateway's APIs that are not gone. */
    Map<ApiRef, Known> known(String gateway) {
        Map<ApiRef, Known> known = new HashMap<>();
        jdbc.sql(
                        "select id, external_id, stage, status, revision, fingerprint from apis where gateway = ? and status <> 'GONE'")
                .param(gateway)
                .query(row -> {
                    known.put(
                            new ApiRef(row.getString("external_id"), row.getString("stage")),
                            new Known(
                                    row.getString("id"),
                                    Api.Status.valueOf(row.getString("status")),
                                    row.getString("revision"),
                                    row.getString("fingerprint")));
                });
        return known;
    }

    /** Stores what a scan found. A new revision with the same content is noted, but is no change. */
    void save(String gateway, List<DiscoveredApi> found, Map<ApiRef, Known> known) {
        List<String> fingerprints = found.stream().map(ApiWriter::fingerprint).toList();
        List<String> changed = new ArrayList<>();
        transactions.run(() -> {
            for (int i = 0; i < found.size(); i++) {
                DiscoveredApi api = found.get(i);
                Known before = known.get(api.ref());
                if (before == null
                        || before.status() != Api.Status.PUBLISHED
                        || !before.fingerprint().equals(fingerprints.get(i))) {
                    changed.add(upsert(gateway, api, fingerprints.get(i)));
                } else if (!before.revision().equals(api.revision())) {
                    jdbc.sql("update apis set revision = ? where id = ?")
                            .params(api.revision(), before.id())
                            .update();
                }
            }
            announce(gateway, changed);
        });
    }

    List<Api> setStatus(String gateway, List<String> ids, Api.Status status) {
        return transactions.call(() -> {
            ids.forEach(id -> jdbc.sql("update apis set status = ?, updated_at = ? where id = ?")
                    .params(status.name(), clock.millis(), id)
                    .update());
            return announce(gateway, ids);
        });
    }

    private List<Api> announce(String gateway, List<String> ids) {
        List<Api> changed = ids.stream().map(apis::get).toList();
        if (!changed.isEmpty()) {
            events.publishEvent(new ApisChanged(gateway, changed));
        }
        return changed;
    }

    private String upsert(String gateway, DiscoveredApi api, String fingerprint) {
        String id = Api.id(gateway, api.ref());
        String name = Text.line(api.name(), MAX_NAME);
        String version = api.version() == null ? null : Text.line(api.version(), MAX_NAME);
        String description = api.description() == null ? null : Text.cut(api.description(), MAX_DESCRIPTION);
        String searchText = Stream.of(
                        name,
                        api.ref().toString(),
                        version,
                        description,
                        String.join(" ", api.tags().keySet()),
                        String.join(" ", api.tags().values()))
                .filter(Objects::nonNull)
                .collect(Collectors.joining(" "));
        jdbc.sql("""
                insert into apis (id, gateway, external_id, stage, status, revision, fingerprint, name, version,
                    description, endpoints, security, tags, search_text, approval_mode, updated_at)
                values (?, ?, ?, ?, 'PUBLISHED', ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
                on conflict (id) do update set status = excluded.status, revision = excluded.revision,
                    fingerprint = excluded.fingerprint, name = excluded.name, version = excluded.version,
                    description = excluded.description, endpoints = excluded.endpoints, security = excluded.security,
                    tags = excluded.tags, search_text = excluded.search_text, updated_at = excluded.updated_at,
                    approval_mode = case apis.status when 'GONE' then excluded.approval_mode else apis.approval_mode end""")
                .params(id, gateway, api.ref().externalId(), api.ref().stage(), api.revision(), fingerprint)
                .params(name, version, description, Json.write(api.endpoints()), Json.write(api.security()))
                .params(
                        Json.write(api.tags()),
                        Text.line(searchText, 2 * MAX_DESCRIPTION).toLowerCase(Locale.ROOT))
                .params(approval.mode().name(), clock.millis())
                .update();
        jdbc.sql("delete from definitions where api_id = ?").param(id).update();
        Definition definition = api.definition();
        if (definition != null) {
            jdbc.sql("insert into definitions values (?, ?, ?, ?)")
                    .params(
                            id,
                            definition.kind().name(),
                            definition.mediaType(),
                            Text.cut(definition.text(), Integer.MAX_VALUE))
                    .update();
        }
        return id;
    }

    private static String fingerprint(DiscoveredApi api) {
        String definition =
                api.definition() == null ? "" : Hashes.hex(api.definition().text());
        return Hashes.hex(Json.write(Arrays.asList(
                api.name(),
                api.version(),
                api.description(),
                api.endpoints(),
                api.security(),
                api.tags(),
                definition)));
    }
}
