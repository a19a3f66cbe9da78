package io.gatepass.catalog.central.unified;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.catalog.central.CentralFault;
import io.gatepass.common.Json;
import io.gatepass.outside.Fault;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import tools.jackson.databind.node.ObjectNode;

class OrderPropertiesTest {
    @Property(seed = "5", tries = 300)
    void aDamagedSubscriptionIsReadOrCalledMalformed(@ForAll("places") String place, @ForAll("values") Object value) {
        var json = (ObjectNode) Json.MAPPER.readTree("""
                {"id":"a","catalogItemId":"b","state":"APPROVED","metadata":{"createUserId":"c"},
                 "properties":[{"key":"profile","value":{"appName":"d"}}]}""");
        int cut = place.lastIndexOf('/');
        ((ObjectNode) json.at(place.substring(0, cut))).set(place.substring(cut + 1), Json.MAPPER.valueToTree(value));
        try {
            Order order = Order.of(json);
            assertThat(Address.parse(order.address().catalogRef(1))).isEqualTo(order.address());
            assertThat(order.choice()).doesNotContain("\0");
        } catch (Fault fault) {
            assertThat(fault.code()).isEqualTo(CentralFault.CENTRAL_MALFORMED);
        }
    }

    @Provide
    Arbitrary<String> places() {
        return Arbitraries.of(
                "/id",
                "/catalogItemId",
                "/state",
                "/metadata",
                "/metadata/createUserId",
                "/properties",
                "/properties/0/key",
                "/properties/0/value",
                "/properties/0/value/appName");
    }

    @Provide
    Arbitrary<Object> values() {
        return Arbitraries.oneOf(
                Arbitraries.strings().ofMaxLength(120).map(text -> text),
                Arbitraries.<Object>of(
                        "", "a/b", "..", 7, true, List.of(), List.of(1), Map.of(), Map.of("key", List.of())));
    }
}
