package io.gatepass.gateway.azure;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.common.Json;
import io.gatepass.gateway.Definition;
import io.gatepass.outside.Fault;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class PublicFaceTest {
    private static final String ADDRESS = "https://api.example.com/orders";
    private static final String WSDL = """
            <definitions xmlns:tns="http://erp.corp/types" targetNamespace='http://erp.corp/types'>
            <documentation>Try http://erp.corp:8080/v1/help</documentation>
            <import namespace="http://erp.corp/types" schemaLocation="http://erp.corp:8080/v1?xsd=1"/>
            <soap:operation soapAction="http://erp.corp/types/Order"/>
            <port><soap12:address location='http://standby.corp/v1'/></port></definitions>""";
    private static final String OPEN_API = """
            {"openapi":"3.0.1","info":{"description":"See HTTP://user:pw@ERP.corp:8080/v1/help or http://erp.corporate.example"},
             "servers":[{"url":"http://standby.corp"}],"x-ms-backend":"standby.corp",
             "paths":{"/a":{"servers":[{"url":"http://standby.corp"}]}},
             "components":{"schemas":{"Farm":{"properties":{"servers":{"type":"array"}}}}}}""";

    private final PublicFace face = new PublicFace(List.of(ADDRESS), "http://erp.corp:8080/v1");

    @Test
    void anOpenApiDocumentNamesTheGatewayAlone() {
        String text = face.openApi(OPEN_API).text();

        JsonNode document = Json.MAPPER.readTree(text);
        assertThat(document.findValuesAsString("url")).containsExactly(ADDRESS);
        assertThat(document.at("/info/description").asString())
                .isEqualTo("See " + ADDRESS + "/help or http://erp.corporate.example");
        assertThat(document.at("/components/schemas/Farm/properties").has("servers"))
                .isTrue();
        assertThat(text).doesNotContain("standby");
    }

    @Test
    void aSwaggerDocumentNamesTheGatewayAlone() {
        Definition definition =
                face.openApi("{\"swagger\":\"2.0\",\"host\":\"erp.corp\",\"basePath\":\"/v1\",\"schemes\":[\"http\"]}");

        assertThat(definition.kind()).isEqualTo(Definition.Kind.OAS2);
        assertThat(definition.text())
                .contains("\"host\":\"api.example.com\"", "\"basePath\":\"/orders\"", "[\"https\"]");
    }

    @Test
    void aWsdlLosesTheBackendsAddressesAndKeepsTheNamesThatCallersMustSend() {
        assertThat(face.wsdl(WSDL).text())
                .doesNotContain("8080", "standby")
                .contains(
                        "location=\"" + ADDRESS + "\"",
                        "xmlns:tns=\"http://erp.corp/types\"",
                        "targetNamespace='http://erp.corp/types'",
                        " namespace=\"http://erp.corp/types\"",
                        "soapAction=\"http://erp.corp/types/Order\"");
    }

    @Property(seed = "7", tries = 300)
    void aDamagedExportIsRefusedOrStaysJson(
            @ForAll @IntRange(max = 280) int at, @ForAll @IntRange(max = 20) int cut, @ForAll char put) {
        String damaged = new StringBuilder(OPEN_API)
                .replace(at, at + cut, String.valueOf(put))
                .toString();

        try {
            assertThat(Json.MAPPER
                            .readTree(face.openApi(damaged).text())
                            .at("/servers/0/url")
                            .asString())
                    .isEqualTo(ADDRESS);
        } catch (Fault fault) {
            assertThat(fault.code()).isEqualTo(AzureFault.AZURE_DEFINITION_UNREADABLE);
        }
    }
}
