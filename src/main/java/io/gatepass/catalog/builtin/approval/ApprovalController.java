package io.gatepass.catalog.builtin.approval;

import io.gatepass.apidocs.Callers;
import io.gatepass.apidocs.Described;
import io.gatepass.catalog.builtin.Input;
import io.gatepass.catalog.builtin.SubscriptionView;
import io.gatepass.common.Actor;
import io.gatepass.common.Json;
import io.gatepass.common.Refusal;
import io.gatepass.discovery.Apis;
import io.gatepass.store.Transactions;
import io.gatepass.subscription.Lifecycle;
import io.gatepass.subscription.Subscription;
import io.gatepass.subscription.Subscriptions;
import io.gatepass.web.Problem;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatusCode;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseBody;
import org.springframework.web.servlet.ModelAndView;
import tools.jackson.core.JacksonException;

/** Serves approval links. Only POST decides, because chat clients open links to preview them. */
@Controller
@RequestMapping("/approvals/{token}")
final class ApprovalController {
    private static final Actor LINK = new Actor("approval link");

    private final ApprovalLinks links;
    private final Subscriptions subscriptions;
    private final Lifecycle lifecycle;
    private final Apis apis;
    private final Transactions transactions;

    ApprovalController(
            ApprovalLinks links,
            Subscriptions subscriptions,
            Lifecycle lifecycle,
            Apis apis,
            Transactions transactions) {
        this.links = links;
        this.subscriptions = subscriptions;
        this.lifecycle = lifecycle;
        this.apis = apis;
        this.transactions = transactions;
    }

    @GetMapping
    ModelAndView confirm(@PathVariable String token, HttpServletResponse response) {
        return page(response, () -> {
            ApprovalLinks.Link link = links.read(token);
            return model(undecided(link, subscriptions.get(link.subscriptionId())))
                    .addObject("question", link.action().word());
        });
    }

    /** The confirmation page's own form, which a hidden field tells from a program's call. */
    @PostMapping(params = "page")
    ModelAndView decideOnPage(
            @PathVariable String token,
            @RequestParam(required = false) @Nullable String reason,
            HttpServletResponse response) {
        return page(response, () -> model(decide(token, reason)));
    }

    /** Takes a reason as JSON or as a form field. Other bodies are ignored, since chat tools send their own. */
    @PostMapping
    @ResponseBody
    @Described(
            value = "Make the decision that the link stands for",
            by = Callers.OUTSIDERS,
            refuses = {400, 404, 410, 413, 503})
    SubscriptionView decideByLink(@PathVariable String token, HttpServletRequest request) throws IOException {
        String reason = request.getParameter("reason");
        if (reason == null && String.valueOf(request.getContentType()).contains("json")) {
            try {
                reason = Json.MAPPER
                        .readTree(request.getInputStream())
                        .path("reason")
                        .stringValue(null);
            } catch (JacksonException e) {
                throw Refusal.invalid("body", "is not valid JSON. Send {\"reason\": \"...\"}, or no body.");
            }
        }
        return SubscriptionView.of(decide(token, reason));
    }

    private Subscription decide(String token, @Nullable String reason) {
        ApprovalLinks.Link link = links.read(token);
        return transactions.call(() -> lifecycle.act(
                undecided(link, subscriptions.lock(link.subscriptionId())).id(),
                link.action(),
                LINK,
                Input.reason(reason)));
    }

    private static Subscription undecided(ApprovalLinks.Link link, Subscription subscription) {
        if (subscription.step() != link.step()) {
            throw new Refusal(
                            Refusal.Kind.GONE,
                            "This link was good for one decision, which has been made. The subscription is now "
                                    + subscription.state() + ".")
                    .with("state", subscription.state().name());
        }
        return subscription;
    }

    private ModelAndView model(Subscription subscription) {
        return new ModelAndView("approval")
                .addObject("subscription", subscription)
                .addObject("api", apis.get(subscription.apiId()).title());
    }

    private static ModelAndView page(HttpServletResponse response, Supplier<ModelAndView> content) {
        response.setHeader(
                "Content-Security-Policy",
                "default-src 'none'; style-src 'self'; form-action 'self'; frame-ancestors 'none'");
        response.setHeader("Referrer-Policy", "no-referrer");
        try {
            return content.get();
        } catch (Refusal refusal) {
            Problem problem = Problem.of(refusal);
            return new ModelAndView(
                    "approval", Map.of("problem", problem.detail()), HttpStatusCode.valueOf(problem.status()));
        }
    }
}
