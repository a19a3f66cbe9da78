package io.gatepass.catalog.central.unified;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.catalog.central.Resources;
import io.gatepass.common.Json;
import io.gatepass.testing.Extras;
import java.util.List;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** The vendor's own replies, read in place. */
class VendorFilesTest {
    @Test
    void aSubscriptionParses() {
        Order order = Order.of(fixture("subscriptions-for-catalog").path(0));
        assertThat(order.address())
                .isEqualTo(new Address("e4f19a3173caf7290173e45f3a270f8b", "e4f19a3173caf7290173fe0310840fef"));
        assertThat(order.phase()).isEqualTo(Phase.ACTIVE);
        assertThat(order.choice()).isEqualTo("DaleApp");
        assertThat(order.userId()).isEqualTo("b0433b7f-ac38-4d29-8a64-cf645c99b99f");
    }

    @Test
    void aConsumerInstanceNamesItsApi() {
        assertThat(Resources.detail(fixture("consumerinstance"), "externalAPIID"))
                .isEqualTo("2f5f92f0-f5e4-44fb-bc84-599c27b3497a");
    }

    @Test
    void ourFormHasTheShapeOfTheVendors() {
        for (JsonNode theirs : List.of(
                fixture("catalogitemsubscriptiondefprofile"),
                fixture("consumersubscriptiondef").at("/spec/schema/properties/0/value"))) {
            List<String> choices = theirs.at("/properties/appName/enum")
                    .valueStream()
                    .map(JsonNode::asString)
                    .toList();
            assertThat(choices).filteredOn(Form::meansCreate).hasSize(1);
            assertThat(Resources.covers(
                            theirs, new Form(true, choices).schema().without(List.of("$schema", "description"))))
                    .isTrue();
        }
    }

    private static JsonNode fixture(String name) {
        return Json.MAPPER.readTree(Extras.shared("contracts/amplify-central/" + name + ".json"));
    }
}
