package io.gatepass.catalog.webmethods;

import static java.util.Objects.requireNonNullElse;

import io.gatepass.common.Text;
import io.gatepass.credential.Handover;
import io.gatepass.outside.Fault;
import io.gatepass.outside.HttpCall;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.stereotype.Component;
import tools.jackson.databind.JsonNode;

/** Creates, renews and removes the portal's applications, which it also calls access tokens. */
@Component
@ConditionalOnBean(PortalSettings.class)
final class TokenCalls {
    private static final String ALL = "/v1/accesstokens";
    private static final String TOKEN_ID = "accesstokenuuid";

    private final Portal portal;
    private final TokenFormat format;

    TokenCalls(Portal portal, PortalSettings settings) {
        this.portal = portal;
        this.format = settings.tokenFormat();
    }

    /** Completes a request or a renewal, and returns the portal's id for the application if the reply has it. */
    Optional<String> send(PortalEvent event, Application application, Handover credential) {
        HttpCall call = event.kind() == PortalEvent.Kind.REQUEST
                ? portal.call("POST", ALL)
                : portal.call("PUT", ALL + "/{}", pathId(application));
        JsonNode reply = portal.send(
                        "send-token",
                        call.query("eventId", event.id()).json(format.body(application, credential)),
                        credential.key(),
                        credential.clientSecret())
                .json();
        if (!reply.path("status").asString("").equals("SUCCESS")) {
            throw portal.unexpected("did not answer a credential with SUCCESS.");
        }
        return tokenId(reply);
    }

    /** With a revoke event, this completes it. Returns false when the portal knows no such application. */
    boolean remove(Application application, @Nullable PortalEvent event) {
        HttpCall call = portal.call("DELETE", ALL + "/{}", pathId(application));
        return portal.sendUnlessGone("remove-token", event == null ? call : call.query("eventId", event.id()))
                .isPresent();
    }

    /** The id that a lost reply held. The portal may show an account only its own applications. */
    Optional<String> lookUp(Application application) {
        try {
            return Portal.items(portal.send("tokens", portal.call("GET", ALL)).jsonIfAny()).stream()
                    .filter(token -> token.path("appId").asString("").equals(application.appId()))
                    .findFirst()
                    .flatMap(TokenCalls::tokenId);
        } catch (Fault fault) {
            if (fault.isTransient() && fault.code() != PortalFault.WEBMETHODS_LOGIN_REFUSED) {
                throw fault;
            }
            return Optional.empty();
        }
    }

    private static Optional<String> tokenId(JsonNode json) {
        return Optional.of(Text.line(json.path(TOKEN_ID).asString(""), 200)).filter(id -> !id.isEmpty());
    }

    private static String pathId(Application application) {
        return requireNonNullElse(application.tokenId(), application.appId());
    }
}
