package io.gatepass.catalog.builtin.rest;

import io.gatepass.catalog.builtin.Desk;
import io.gatepass.catalog.builtin.Input;
import io.gatepass.catalog.builtin.SubscriptionView;
import io.gatepass.common.Page;
import io.gatepass.credential.Handover;
import io.gatepass.identity.Caller;
import io.gatepass.subscription.Action;
import io.gatepass.subscription.History;
import io.gatepass.subscription.State;
import io.gatepass.subscription.Subscription;
import java.net.URI;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.security.core.annotation.AuthenticationPrincipal;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping("/api/v1/subscriptions")
final class SubscriptionController {
    private static final String IDEMPOTENCY_KEY = "Idempotency-Key";

    private final Desk desk;

    SubscriptionController(Desk desk) {
        this.desk = desk;
    }

    record NewSubscription(
            @Nullable String apiId,
            @Nullable String email,
            @Nullable String target,
            @Nullable String expiresAt) {}

    record Decision(@Nullable String reason) {}

    @PostMapping
    @ResponseStatus(HttpStatus.CREATED)
    ResponseEntity<SubscriptionView> subscribe(
            @AuthenticationPrincipal Caller caller,
            @RequestHeader(name = IDEMPOTENCY_KEY, required = false) @Nullable String key,
            @RequestBody NewSubscription body) {
        Subscription subscription = desk.subscribe(
                caller,
                new Desk.Order(
                        Input.required("apiId", body.apiId()),
                        Input.email(body.email() == null ? caller.email() : body.email()),
                        Input.name("target", body.target()),
                        Input.time("expiresAt", body.expiresAt()),
                        Input.name(IDEMPOTENCY_KEY, key)));
        return ResponseEntity.created(URI.create("/api/v1/subscriptions/" + subscription.id()))
                .body(SubscriptionView.of(subscription));
    }

    @GetMapping
    Page<SubscriptionView> listSubscriptions(
            @AuthenticationPrincipal Caller caller,
            @RequestParam(required = false) @Nullable String state,
            @RequestParam(required = false) @Nullable String apiId,
            Paging paging) {
        return desk.list(
                        caller, Input.choice("state", state, State.class), Input.name("apiId", apiId), paging.request())
                .map(SubscriptionView::of);
    }

    @GetMapping("/{id}")
    SubscriptionView getSubscription(@AuthenticationPrincipal Caller caller, @PathVariable String id) {
        return SubscriptionView.of(desk.get(caller, id));
    }

    @GetMapping("/{id}/history")
    Page<History.Entry> getHistory(@AuthenticationPrincipal Caller caller, @PathVariable String id, Paging paging) {
        return desk.history(caller, id, paging.request());
    }

    @PostMapping("/{id}/approve")
    SubscriptionView approve(
            @AuthenticationPrincipal Caller caller,
            @PathVariable String id,
            @RequestBody(required = false) @Nullable Decision body) {
        return act(caller, id, Action.APPROVE, body);
    }

    @PostMapping("/{id}/reject")
    SubscriptionView reject(
            @AuthenticationPrincipal Caller caller,
            @PathVariable String id,
            @RequestBody(required = false) @Nullable Decision body) {
        return act(caller, id, Action.REJECT, body);
    }

    @PostMapping("/{id}/unsubscribe")
    SubscriptionView unsubscribe(
            @AuthenticationPrincipal Caller caller,
            @PathVariable String id,
            @RequestBody(required = false) @Nullable Decision body) {
        return act(caller, id, Action.UNSUBSCRIBE, body);
    }

    @PostMapping("/{id}/retry")
    SubscriptionView retry(
            @AuthenticationPrincipal Caller caller,
            @PathVariable String id,
            @RequestBody(required = false) @Nullable Decision body) {
        return act(caller, id, Action.RETRY, body);
    }

    /** The media type is checked first, so that a reply the caller cannot take does not use up the reveal. */
    @PostMapping(path = "/{id}/reveal", produces = MediaType.APPLICATION_JSON_VALUE)
    Handover reveal(@AuthenticationPrincipal Caller caller, @PathVariable String id) {
        return desk.reveal(caller, id);
    }

    private SubscriptionView act(Caller caller, String id, Action action, @Nullable Decision body) {
        return SubscriptionView.of(desk.act(caller, id, action, body == null ? null : Input.reason(body.reason())));
    }
}
