package io.gatepass.gateway;

import io.gatepass.outside.CommonFault;
import io.gatepass.outside.Fault;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.stereotype.Component;

/** The gateways that this process runs. */
@Component
public final class Gateways {
    private final List<Gateway> all;

    Gateways(ObjectProvider<Gateway> gateways) {
        this.all = gateways.stream().sorted(Comparator.comparing(Gateway::name)).toList();
    }

    public List<Gateway> all() {
        return all;
    }

    public List<String> names() {
        return all.stream().map(Gateway::name).toList();
    }

    public Optional<Gateway> find(String name) {
        return all.stream().filter(gateway -> gateway.name().equals(name)).findFirst();
    }

    public Gateway require(String name) {
        return find(name).orElseThrow(() -> missing(name));
    }

    public static Fault missing(String name) {
        return Fault.outage(CommonFault.GATEWAY_NOT_CONFIGURED, "This process does not run the " + name + " gateway.");
    }
}
