package io.gatepass.catalog.builtin.rest;

import io.gatepass.apidocs.Described;
import io.gatepass.catalog.builtin.Input;
import io.gatepass.common.Page;
import io.gatepass.notification.Event;
import io.gatepass.notification.Notification;
import io.gatepass.notification.Outbox;
import io.gatepass.outside.Failure;
import io.swagger.v3.oas.annotations.Parameter;
import io.swagger.v3.oas.annotations.media.Schema;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping("/api/v1/notifications")
final class NotificationController {
    private final Outbox outbox;

    NotificationController(Outbox outbox) {
        this.outbox = outbox;
    }

    record NotificationView(
            String id,
            String subscriptionId,
            String channel,
            Event event,
            Notification.Status state,
            int attempts,
            @Nullable Failure error,
            Instant createdAt,
            Instant updatedAt) {

        static NotificationView of(Notification n) {
            return new NotificationView(
                    n.id(),
                    n.subscriptionId(),
                    n.channel(),
                    n.event(),
                    n.state(),
                    n.attempts(),
                    n.error(),
                    n.createdAt(),
                    n.updatedAt());
        }
    }

    @GetMapping
    @Described("List notifications")
    Page<NotificationView> listNotifications(
            @Parameter(schema = @Schema(implementation = Notification.Status.class))
                    @RequestParam(required = false)
                    @Nullable
                    String state,
            @RequestParam(required = false) @Nullable String subscriptionId,
            Paging paging) {
        return outbox.list(
                        Input.choice("state", state, Notification.Status.class),
                        Input.name("subscriptionId", subscriptionId),
                        paging.request())
                .map(NotificationView::of);
    }

    @PostMapping("/{id}/retry")
    @Described(value = "Try a notification again", refuses = 409)
    NotificationView retryNotification(@PathVariable String id) {
        return NotificationView.of(outbox.retry(id));
    }
}
