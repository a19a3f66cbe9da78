package io.gatepass.catalog.webmethods;

import io.gatepass.apidocs.Described;
import io.gatepass.common.Page;
import io.gatepass.common.PageRequest;
import io.gatepass.common.Refusal;
import io.gatepass.identity.Caller;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.security.core.annotation.AuthenticationPrincipal;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import tools.jackson.databind.JsonNode;

/** Shows admins the events that Gatepass could not act on. */
@RestController
@RequestMapping(Inbox.ROUTE)
@ConditionalOnBean(PortalSettings.class)
final class UnhandledController {
    private static final Logger LOG = LoggerFactory.getLogger(UnhandledController.class);

    private final Inbox inbox;

    UnhandledController(Inbox inbox) {
        this.inbox = inbox;
    }

    record UnhandledEvent(
            String id,
            String type,
            Instant receivedAt,
            @Nullable String subscriptionId,
            @Nullable String problem,
            JsonNode event) {
        static UnhandledEvent of(Entry entry) {
            return new UnhandledEvent(
                    entry.key(),
                    entry.event().type(),
                    entry.receivedAt(),
                    entry.subscriptionId(),
                    entry.problem(),
                    entry.raw());
        }
    }

    @GetMapping
    @Described("List the API Portal's events that Gatepass could not act on")
    Page<UnhandledEvent> listPortalEvents(
            @RequestParam(required = false) @Nullable String limit,
            @RequestParam(required = false) @Nullable String cursor) {
        PageRequest page = PageRequest.of(limit, cursor);
        return page.page(
                        inbox.shown().stream()
                                .filter(entry -> entry.key().compareTo(page.after()) > 0)
                                .limit(page.rowsToRead())
                                .toList(),
                        Entry::key)
                .map(UnhandledEvent::of);
    }

    /** Changes nothing in the portal. */
    @PostMapping("/{id}/dismiss")
    @Described("Take an event off that list")
    UnhandledEvent dismissPortalEvent(@AuthenticationPrincipal Caller caller, @PathVariable String id) {
        Entry entry = inbox.find(id)
                .filter(found -> found.problem() != null)
                .orElseThrow(() -> Refusal.notFound("unhandled event", id));
        inbox.finish(entry);
        LOG.info(
                "The API Portal's event {} was dismissed by {}",
                entry.key(),
                caller.actor().name());
        return UnhandledEvent.of(entry);
    }
}
