package io.gatepass.catalog.webmethods;

import io.gatepass.outside.CommonFault;
import io.gatepass.outside.Fault;
import io.gatepass.outside.FaultCode;
import io.gatepass.work.Job;
import io.gatepass.work.Next;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;

/** Repeats a step that failed, and logs each trouble once. */
@Component
@ConditionalOnBean(PortalSettings.class)
final class Retries {
    private static final Logger LOG = LoggerFactory.getLogger(Retries.class);
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(30);
    /** A refusal lasts until someone acts. */
    private static final Duration AFTER_REFUSAL = Duration.ofMinutes(5);

    private final Map<String, FaultCode> logged = new ConcurrentHashMap<>();

    /** The work starts a sentence, and is followed by the job's key. */
    Job.Step around(String work, Function<String, Next> step) {
        return (key, failures) -> {
            String subject = key.equals(Job.ONLY) ? work : work + " " + key;
            try {
                Next next = step.apply(key);
                logged.remove(subject);
                return next;
            } catch (Fault fault) {
                if (fault.code() != CommonFault.WORKER_BUSY
                        && !fault.code().equals(logged.put(subject, fault.code()))) {
                    LOG.warn(
                            "{} did not succeed in the API Portal, and will be tried again. {}",
                            subject,
                            fault.failure());
                }
                return fault.isTransient() ? Next.retry(fault, failures, LONGEST_WAIT) : Next.after(AFTER_REFUSAL);
            }
        };
    }
}
