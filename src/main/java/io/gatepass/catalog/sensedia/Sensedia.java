package io.gatepass.catalog.sensedia;

import io.gatepass.catalog.Catalog;
import io.gatepass.common.Actor;
import io.gatepass.web.ErrorForm;
import io.gatepass.web.Problem;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;

/** The portal as the core and the web server see it. */
@Component
@ConditionalOnBean(SensediaSettings.class)
final class Sensedia implements Catalog, ErrorForm {
    static final String NAME = "sensedia";
    static final String ROOT = "/sensedia";
    static final Actor ACTOR = new Actor(NAME);

    /** The portal sends only its AWS apps to the webhook. */
    static final String GATEWAY = "aws";

    private final Clock clock;

    Sensedia(Clock clock) {
        this.clock = clock;
    }

    private record ErrorBody(String timestamp, int status, String error, List<String> messages, String path) {}

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public boolean takesNewSecrets() {
        return false;
    }

    @Override
    public boolean tells(String channel) {
        return false;
    }

    @Override
    public boolean hasOneCredentialPerApplication() {
        return true;
    }

    @Override
    public boolean extendsTargets() {
        return false;
    }

    @Override
    public String root() {
        return ROOT;
    }

    @Override
    public Object body(Problem problem, String path) {
        return new ErrorBody(
                Instant.ofEpochMilli(clock.millis()).toString(),
                problem.status(),
                problem.title(),
                List.of(problem.detail()),
                path);
    }
}
