package io.gatepass.validation.wso2;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.CharRange;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class MapMessagesTest {
    private static final List<String> LAYOUTS = List.of(MapBodies.AMQP, MapBodies.JMS);
    private static final Map<String, Object> PAYLOAD =
            new TreeMap<>(Map.of("event", "e30=", "eventType", "HEALTH_CHECK", "timestamp", 5L));

    @Property(seed = "7", tries = 200)
    void readsWhatWasWritten(
            @ForAll @CharRange(from = ' ', to = '中') @StringLength(max = 400) String text, @ForAll long time) {
        for (String layout : LAYOUTS) {
            JsonNode read = MapMessages.read(layout, MapBodies.write(layout, Map.of("event", text, "timestamp", time)));
            assertThat(read.path("event").asString()).isEqualTo(text);
            assertThat(read.path("timestamp").asLong()).isEqualTo(time);
        }
    }

    @Test
    void refusesEveryCutOffMessage() {
        for (String layout : LAYOUTS) {
            byte[] whole = MapBodies.write(layout, PAYLOAD);
            for (int length = 0; length < whole.length; length++) {
                byte[] part = Arrays.copyOf(whole, length);
                assertThatThrownBy(() -> MapMessages.read(layout, part)).isInstanceOf(IllegalArgumentException.class);
            }
        }
    }

    @Property(seed = "7", tries = 1000)
    void damageCausesNothingWorseThanARefusal(@ForAll @IntRange(max = 100) int at, @ForAll byte noise) {
        for (String layout : LAYOUTS) {
            byte[] body = MapBodies.write(layout, PAYLOAD);
            body[at % body.length] = noise;
            for (String type : List.of(layout, "text/plain")) {
                assertThat(catchThrowable(() -> MapMessages.read(type, body)))
                        .matches(thrown -> thrown == null || thrown instanceof IllegalArgumentException);
            }
        }
    }
}
