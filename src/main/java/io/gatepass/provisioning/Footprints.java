package io.gatepass.provisioning;

import static java.util.Objects.requireNonNull;

import io.gatepass.discovery.Api;
import io.gatepass.gateway.Target;
import io.gatepass.subscription.Subscription;
import io.gatepass.subscription.TargetRef;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** Remembers what Gatepass may have put on a gateway, before it does, so that it later removes that and nothing else. */
@Component
final class Footprints {
    private final JdbcClient jdbc;

    Footprints(JdbcClient jdbc) {
        this.jdbc = jdbc;
    }

    void begin(Subscription subscription) {
        jdbc.sql("update subscriptions set on_gateway = true where id = ?")
                .param(subscription.id())
                .update();
    }

    void enter(Subscription subscription, Api api, Target target) {
        TargetRef ref = TargetRef.of(target);
        jdbc.sql("update subscriptions set target_id = ?, target_name = ? where id = ?")
                .params(ref.id(), ref.name(), subscription.id())
                .update();
        if (!target.opens().contains(api.ref())) {
            jdbc.sql("insert into added_access values (?, ?) on conflict do nothing")
                    .params(target.id(), api.id())
                    .update();
        }
    }

    /** Whether Gatepass added the API to the subscription's target, and no other subscription needs it there. */
    boolean isLastUser(Subscription subscription) {
        return subscription.target() != null
                && jdbc.sql("""
                select 1 from added_access a where target_id = ? and api_id = ? and not exists (select 1 from subscriptions s
                    where s.target_id = a.target_id and s.api_id = a.api_id and s.on_gateway and s.id <> ?)""")
                        .params(subscription.target().id(), subscription.apiId(), subscription.id())
                        .query(Integer.class)
                        .optional()
                        .isPresent();
    }

    void erase(Subscription subscription, boolean closedApi) {
        jdbc.sql("update subscriptions set on_gateway = false where id = ?")
                .param(subscription.id())
                .update();
        if (closedApi) {
            jdbc.sql("delete from added_access where target_id = ? and api_id = ?")
                    .params(requireNonNull(subscription.target()).id(), subscription.apiId())
                    .update();
        }
    }
}
