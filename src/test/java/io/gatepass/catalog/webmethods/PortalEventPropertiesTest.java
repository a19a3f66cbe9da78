package io.gatepass.catalog.webmethods;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.common.Json;
import java.time.Instant;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import tools.jackson.databind.node.ObjectNode;

class PortalEventPropertiesTest {
    @Property(tries = 300, seed = "6")
    void anyValueInAnyFieldIsReadAndSurvivesTheStore(@ForAll("fields") String field, @ForAll("values") Object value) {
        ObjectNode json = Json.MAPPER.createObjectNode().put("eventid", "e1").put("type", "REQUEST_ACCESS_TOKEN");
        int slash = field.lastIndexOf('/');
        (slash == 0 ? json : json.withObject(field.substring(0, slash)))
                .set(field.substring(slash + 1), Json.MAPPER.valueToTree(value));
        PortalEvent event = PortalEvent.of(json);
        Entry entry = Entry.of(event, Instant.EPOCH);

        assertThat(Json.read(Json.write(entry), Entry.class)).isEqualTo(entry);
        assertThat(event.key()).matches("[\\w-]{1,200}");
        assertThat(event.type()
                        + event.status()
                        + event.created()
                        + event.userId()
                        + event.sourceId()
                        + event.email()
                        + event.ids(List.of("appId")))
                .doesNotContainPattern("\\p{Cc}");
        assertThat(Application.requested("s1", event).form().redirectUris()).doesNotContainNull();
    }

    @Provide
    Arbitrary<String> fields() {
        return Arbitraries.of(
                "/eventid",
                "/type",
                "/status",
                "/creationdate",
                "/executor",
                "/executor/id",
                "/executor/email",
                "/source",
                "/source/id",
                "/contextdata",
                "/contextdata/appId",
                "/contextdata/consumer_appName",
                "/contextdata/redirect_uris");
    }

    @Provide
    Arbitrary<Object> values() {
        Arbitrary<String> text = Arbitraries.strings().ofMaxLength(300);
        return Arbitraries.<Object>oneOf(
                        text,
                        Arbitraries.integers(),
                        Arbitraries.of(true),
                        text.list().ofMaxSize(2),
                        Arbitraries.maps(text, text).ofMaxSize(2))
                .injectNull(0.1);
    }
}
