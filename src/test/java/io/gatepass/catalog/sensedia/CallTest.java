package io.gatepass.catalog.sensedia;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.common.Json;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.api.Test;

class CallTest {
    @Property(seed = "6", tries = 200)
    void readsEveryTimeThatJavaPrints(@ForAll @LongRange(min = 0, max = 4_000_000_000_000_000_000L) long nanos) {
        Instant time = Instant.EPOCH.plusNanos(nanos);
        for (Instant one : List.of(time, time.truncatedTo(ChronoUnit.MINUTES))) {
            ZonedDateTime zoned = one.atZone(ZoneId.of("GMT"));
            assertThat(Stream.of(zoned, one, one.atOffset(ZoneOffset.ofHours(-3)))
                            .map(form -> call(Map.of("updatedAt", form.toString()))
                                    .time()
                                    .orElseThrow()))
                    .containsOnly(one);
        }
    }

    @Test
    void anAppIsItsDeveloperAndSlugOrElseItsName() {
        assertThat(holder("Dev@example.com", "s", "old")).isEqualTo(holder("dev@example.com", "s", "new"));
        assertThat(holder("d", "", "caf\u00e9")).isEqualTo(holder("d", "", "cafe\u0301"));
        assertThat(List.of(
                        holder("d", "s", ""),
                        holder("d", "", "s"),
                        holder("e", "s", ""),
                        holder("d", "", "商店"),
                        holder("d", "", "市场")))
                .doesNotHaveDuplicates();
    }

    private static String holder(String developer, String slug, String name) {
        return call(Map.of("developer", developer, "appSlug", slug, "appName", name))
                .holder();
    }

    private static Call call(Map<String, String> body) {
        return Json.read(Json.write(body), Call.class);
    }
}
