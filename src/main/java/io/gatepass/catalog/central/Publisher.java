package io.gatepass.catalog.central;

import io.gatepass.discovery.Api;
import io.gatepass.discovery.Apis;
import io.gatepass.discovery.ApisChanged;
import io.gatepass.outside.CommonFault;
import io.gatepass.outside.Fault;
import io.gatepass.outside.Urgency;
import io.gatepass.work.Job;
import io.gatepass.work.Jobs;
import io.gatepass.work.Next;
import java.time.Duration;
import java.util.List;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Keeps each API in Central as it is stored here. It looks at one API at a time, so a bad one holds up no other. */
@Component
@ConditionalOnBean(CentralSettings.class)
final class Publisher implements Job.Source {
    private static final String JOB = "central:publish";

    /** A refusal lasts until someone acts, so it is tried again only after this many polls. */
    private static final int POLLS_AFTER_REFUSAL = 10;

    private final Apis apis;
    private final Publishing publishing;
    private final Retirement retirement;
    private final ObjectProvider<CentralProtocol> protocols;
    private final Troubles troubles;
    private final Jobs jobs;
    private final Duration pollInterval;

    Publisher(
            Apis apis,
            Publishing publishing,
            Retirement retirement,
            ObjectProvider<CentralProtocol> protocols,
            Troubles troubles,
            Jobs jobs,
            CentralSettings settings) {
        this.apis = apis;
        this.publishing = publishing;
        this.retirement = retirement;
        this.protocols = protocols;
        this.troubles = troubles;
        this.jobs = jobs;
        this.pollInterval = settings.pollInterval();
    }

    /** Has the API looked at again, once the caller's transaction has committed. */
    void wake(String apiId) {
        jobs.wake(JOB, apiId);
    }

    /** One worker, because the stages of an API share a service. A clash with another instance is a conflict, and is tried again. */
    @Override
    public List<Job> jobs() {
        return List.of(Job.keyed(JOB, 1, Urgency.BACKGROUND, this::step));
    }

    @EventListener
    void on(ApisChanged changed) {
        changed.apis().forEach(api -> wake(api.id()));
    }

    private Next step(String id, int failures) {
        String subject = "Publishing the API " + id;
        try {
            boolean done = apis.find(id).map(this::align).orElse(true);
            troubles.clear(subject);
            return done ? Next.DONE : Next.after(pollInterval);
        } catch (RuntimeException e) {
            Fault fault = Fault.of(e);
            // An outage is reported once, by the check at /status, and not for each API.
            if (fault.kind() != Fault.Kind.OUTAGE || fault.code() == CommonFault.UNEXPECTED_REPLY) {
                troubles.report(subject, fault);
            }
            return fault.isTransient()
                    ? Next.retry(fault, failures, pollInterval)
                    : Next.after(pollInterval.multipliedBy(POLLS_AFTER_REFUSAL));
        }
    }

    private boolean align(Api api) {
        CentralProtocol protocol = protocols.getObject();
        if (!api.published()) {
            return retirement.retire(api, protocol);
        }
        publishing.publish(api, protocol);
        return true;
    }
}
