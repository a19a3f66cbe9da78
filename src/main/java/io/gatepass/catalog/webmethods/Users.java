package io.gatepass.catalog.webmethods;

import io.gatepass.catalog.CatalogStore;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;

/** What events have told about the portal's users, by their ids. Events come in any order, so each fact has its date. */
@Component
@ConditionalOnBean(PortalSettings.class)
final class Users {
    static final String DELETED = "The user was deleted in the API Portal.";

    private final CatalogStore.Shelf<Address> addresses;
    private final CatalogStore.Shelf<String> deletions;

    Users(CatalogStore store) {
        this.addresses = store.shelf("webmethods.address", Address.class);
        this.deletions = store.shelf("webmethods.deleted-user", String.class, Inbox.REMEMBERED);
    }

    private record Address(String email, String since) {}

    /** Notes the address of the event's user, and returns it, unless the event has none or a later one is known. */
    Optional<String> learn(PortalEvent event) {
        String email = event.email();
        if (email == null
                || wasDeletedSince(event)
                || addresses
                        .find(event.userId())
                        .filter(known -> isAfter(known, event))
                        .isPresent()) {
            return Optional.empty();
        }
        addresses.put(event.userId(), new Address(email, event.created()));
        return Optional.of(email);
    }

    /** Where to write to the user who made this request. */
    @Nullable
    String address(PortalEvent request) {
        return addresses
                .find(request.userId())
                .filter(known -> request.email() == null || known.since().compareTo(request.created()) >= 0)
                .map(Address::email)
                .orElse(request.email());
    }

    void delete(String userId, PortalEvent event) {
        addresses.delete(userId);
        deletions.put(userId, event.created());
        deletions.finish(userId);
    }

    /** A later event is of someone who has signed up again and got the same id. */
    boolean wasDeletedSince(PortalEvent event) {
        return deletions
                .find(event.userId())
                .filter(date -> date.compareTo(event.created()) >= 0)
                .isPresent();
    }

    private static boolean isAfter(Address known, PortalEvent event) {
        return !event.created().isEmpty() && known.since().compareTo(event.created()) > 0;
    }
}
