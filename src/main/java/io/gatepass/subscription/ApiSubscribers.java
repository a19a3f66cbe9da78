package io.gatepass.subscription;

import io.gatepass.common.Actor;
import io.gatepass.discovery.Api;
import io.gatepass.discovery.Subscribers;
import java.util.Arrays;
import java.util.stream.Collectors;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** Ends the subscriptions of an API that is gone. */
@Component
final class ApiSubscribers implements Subscribers {
    private static final String OPEN = Arrays.stream(State.values())
            .filter(State::isOpen)
            .map(state -> "'" + state + "'")
            .collect(Collectors.joining(", ", " from subscriptions where api_id = ? and state in (", ")"));

    private final JdbcClient jdbc;
    private final Lifecycle lifecycle;

    ApiSubscribers(JdbcClient jdbc, Lifecycle lifecycle) {
        this.jdbc = jdbc;
        this.lifecycle = lifecycle;
    }

    @Override
    public int count(String apiId) {
        return jdbc.sql("select count(*)" + OPEN)
                .param(apiId)
                .query(Integer.class)
                .single();
    }

    @Override
    public void endAll(Api api, Actor by) {
        String reason = "The API " + api.title() + " was unpublished or deleted on its gateway.";
        jdbc.sql("select id" + OPEN + " order by id")
                .param(api.id())
                .query((row, number) -> row.getString(1))
                .list()
                .forEach(id -> lifecycle.end(id, by, reason));
    }
}
