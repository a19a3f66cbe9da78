package io.gatepass.catalog.central.marketplace;

import io.gatepass.catalog.central.CentralFault;
import io.gatepass.catalog.central.Resources;
import io.gatepass.outside.Fault;
import tools.jackson.databind.JsonNode;

/** A managed application, access request or credential as it was read. */
record Item(Ref ref, JsonNode json) {
    static final String PENDING = "Pending";
    static final String SUCCESS = "Success";
    static final String ERROR = "Error";

    static Item of(Kind kind, JsonNode json) {
        var ref = new Ref(kind, json.at("/metadata/id").asString(""), Resources.name(json));
        if (!ref.id().matches("[\\w.:-]{1,100}") || !ref.name().matches("\\w[\\w.-]{0,99}")) {
            throw malformed(ref, "has no usable name or metadata.id");
        }
        return new Item(ref, json);
    }

    static Fault malformed(Ref ref, String problem) {
        return Fault.refusal(CentralFault.CENTRAL_MALFORMED, "The resource " + ref + " " + problem + ".");
    }

    /** Empty when the field is missing. */
    String text(String pointer) {
        return json.at(pointer).asString("");
    }

    String required(String pointer) {
        if (!json.at(pointer).isString() || !text(pointer).matches("\\w[\\w.-]*")) {
            throw malformed(ref, "names nothing in " + pointer.substring(1).replace('/', '.'));
        }
        return text(pointer);
    }

    boolean is(String level) {
        return text("/status/level").equals(level);
    }

    boolean isDeleting() {
        return Resources.isDeleting(json);
    }

    boolean hasFinalizer() {
        return json.path("finalizers").valueStream().anyMatch(this::isOurFinalizer);
    }

    boolean isOurFinalizer(JsonNode finalizer) {
        return finalizer.path("name").asString("").equals(ref.kind().finalizer());
    }
}
