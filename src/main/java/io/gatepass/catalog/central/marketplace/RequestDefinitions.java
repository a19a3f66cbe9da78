package io.gatepass.catalog.central.marketplace;

import io.gatepass.catalog.CatalogStore;
import io.gatepass.catalog.central.ApiServer;
import io.gatepass.gateway.Gateways;
import java.util.List;
import java.util.Optional;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;
import tools.jackson.databind.node.ObjectNode;

/**
 * The forms with which consumers ask. A credential names no API, so its definition's name has to tell the gateway. A
 * gateway that runs alone gets the stock names, and keeps them when others join it.
 */
@Component
@ConditionalOnBean(MarketplaceSettings.class)
final class RequestDefinitions {
    static final String CREDENTIALS = "credentialrequestdefinitions";
    private static final String ACCESSES = "accessrequestdefinitions";
    private static final String STOCK = "stock";

    private final ApiServer server;
    private final Gateways gateways;
    private final MarketplaceSettings settings;
    private final CatalogStore.Shelf<String> owners;

    RequestDefinitions(ApiServer server, Gateways gateways, MarketplaceSettings settings, CatalogStore store) {
        this.server = server;
        this.gateways = gateways;
        this.settings = settings;
        this.owners = store.shelf("central.definitions", String.class);
    }

    String name(Offer offer) {
        return hasStockNames(offer.gateway()) ? offer.stockName() : offer.fullName();
    }

    Optional<Offer> offer(String name) {
        return gateways.names().stream()
                .flatMap(Offer::allOn)
                .filter(offer -> name.equals(offer.fullName()) || name.equals(name(offer)))
                .findFirst();
    }

    /** One at a time, since many APIs share a definition. */
    synchronized void ensure(Offer offer) {
        boolean stock = hasStockNames(offer.gateway());
        if (stock && !owners.find(STOCK).equals(Optional.of(offer.gateway()))) {
            owners.put(STOCK, offer.gateway());
        }
        String title = offer.title() + (stock ? "" : " (" + offer.gateway() + ")");
        ObjectNode access = server.resource("AccessRequestDefinition", name(offer), title);
        schema(access.withObject("/spec"));
        server.ensure(ACCESSES, access);
        ObjectNode credential = server.resource("CredentialRequestDefinition", name(offer), title);
        describe(offer, credential.withObject("/spec"));
        server.ensure(CREDENTIALS, credential);
    }

    private void describe(Offer offer, ObjectNode spec) {
        spec.put("type", offer.hasClient() ? "OAuth" : "APIKey");
        schema(spec);
        ObjectNode provision = spec.putObject("provision");
        ObjectNode data = schema(provision);
        if (offer.hasKey()) {
            field(data, Offer.KEY, "API Key").put(Parcel.ENCRYPTED, true);
        }
        if (offer.hasClient()) {
            field(data, Offer.CLIENT_ID, "Client ID");
            field(data, Offer.CLIENT_SECRET, "Client Secret").put(Parcel.ENCRYPTED, true);
        }
        ObjectNode policies =
                provision.putObject("policies").put("renewable", true).put("suspendable", true);
        if (settings.expirationDays() > 0) {
            policies.putObject("expiry").put("period", settings.expirationDays());
        }
    }

    private boolean hasStockNames(String gateway) {
        return gateways.names().equals(List.of(gateway)) || owners.find(STOCK).equals(Optional.of(gateway));
    }

    private static ObjectNode schema(ObjectNode parent) {
        ObjectNode schema = parent.putObject("schema")
                .put("type", "object")
                .put("$schema", "http://json-schema.org/draft-07/schema#");
        schema.putObject("properties");
        return schema;
    }

    private static ObjectNode field(ObjectNode schema, String name, String title) {
        schema.withArrayProperty("required").add(name);
        return schema.withObjectProperty("properties")
                .putObject(name)
                .put("type", "string")
                .put("title", title);
    }
}
