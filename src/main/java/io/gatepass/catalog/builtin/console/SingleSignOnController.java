package io.gatepass.catalog.builtin.console;

import io.gatepass.common.Json;
import io.gatepass.common.Text;
import io.gatepass.identity.SignIns;
import io.gatepass.identity.oidc.OidcFault;
import io.gatepass.identity.oidc.OidcSettings;
import io.gatepass.identity.oidc.SingleSignOn;
import io.gatepass.outside.Fault;
import io.gatepass.settings.ServerSettings;
import io.gatepass.web.Problem;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.time.Clock;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.http.HttpStatus;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.servlet.View;

/** Sends the browser to the identity provider and takes it back. The attempt travels sealed in a cookie, so it may come back to any instance. */
@Controller
@ConditionalOnBean(OidcSettings.class)
final class SingleSignOnController {
    private static final Logger LOG = LoggerFactory.getLogger(SingleSignOnController.class);
    private static final String COOKIE = "gatepass_oidc";
    private static final String CALLBACK = "/sign-in/oidc/callback";
    private static final Duration PATIENCE = Duration.ofMinutes(15);

    private final SingleSignOn provider;
    private final SignIns signIns;
    private final SignInController signIn;
    private final Site site;
    private final String publicUrl;
    private final Clock clock;

    SingleSignOnController(
            SingleSignOn provider,
            SignIns signIns,
            SignInController signIn,
            Site site,
            ServerSettings server,
            Clock clock) {
        this.provider = provider;
        this.signIns = signIns;
        this.signIn = signIn;
        this.site = site;
        this.publicUrl = server.publicUrl();
        this.clock = clock;
    }

    record Trip(SingleSignOn.Attempt attempt, String next, long until) {}

    @GetMapping("/sign-in/oidc")
    View leave(@RequestParam(defaultValue = "/") String next) {
        var trip = new Trip(SingleSignOn.Attempt.begin(), Site.ownPath(next), clock.millis() + PATIENCE.toMillis());
        try {
            String address = provider.address(trip.attempt(), publicUrl + CALLBACK);
            return (model, request, response) -> {
                site.seal(response, COOKIE, Json.write(trip), PATIENCE);
                response.sendRedirect(address);
            };
        } catch (Fault fault) {
            return failed(next, fault);
        }
    }

    @GetMapping(CALLBACK)
    View comeBack(
            @RequestParam(defaultValue = "") String state,
            @RequestParam(defaultValue = "") String code,
            HttpServletRequest request,
            HttpServletResponse response) {
        Trip trip = site.takeSealed(request, response, COOKIE)
                .map(json -> Json.read(json, Trip.class))
                .filter(found -> found.attempt().state().equals(state) && clock.millis() < found.until())
                .orElse(null);
        if (trip == null) {
            return signIn.page("/")
                    .refused(new Problem(
                            HttpStatus.BAD_REQUEST,
                            "This sign-in took too long, or was not started in this browser at " + publicUrl
                                    + ". Start it again there."));
        }
        try {
            if (code.isEmpty()) {
                throw Fault.refusal(
                        OidcFault.OIDC_SIGN_IN_REFUSED,
                        "The identity provider did not sign you in ("
                                + Text.line(String.valueOf(request.getParameter("error")), 60) + ").");
            }
            return signIn.enter(
                    signIns.as(provider.finish(trip.attempt(), publicUrl + CALLBACK, code)),
                    trip.next(),
                    request,
                    response);
        } catch (Fault fault) {
            return failed(trip.next(), fault);
        }
    }

    private View failed(String next, Fault fault) {
        LOG.warn("A single sign-on failed. {}", fault.failure());
        return signIn.page(next)
                .refused(new Problem(
                        fault.isTransient() ? HttpStatus.SERVICE_UNAVAILABLE : HttpStatus.UNAUTHORIZED,
                        fault.getMessage() + " " + fault.code().remedy()));
    }
}
