package io.gatepass.catalog.central;

import io.gatepass.common.Text;
import io.gatepass.outside.Fault;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;

/** Logs what is wrong with one resource once, and not at every poll. */
@Component
@ConditionalOnBean(CentralSettings.class)
public final class Troubles {
    private static final Logger LOG = LoggerFactory.getLogger(Troubles.class);

    private final Map<String, String> logged = new ConcurrentHashMap<>();

    /** The subject starts a sentence, as in "Publishing the API orders". */
    public void report(String subject, Fault fault) {
        String text = fault.failure().toString();
        if (!text.equals(logged.put(subject, text))) {
            LOG.warn("{} did not succeed in Amplify Central. {}", Text.line(subject, 200), text);
        }
    }

    /** The subject is well again, or gone. */
    public void clear(String subject) {
        logged.remove(subject);
    }
}
