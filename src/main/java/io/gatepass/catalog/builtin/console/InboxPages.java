package io.gatepass.catalog.builtin.console;

import io.gatepass.catalog.builtin.Desk;
import io.gatepass.catalog.builtin.Input;
import io.gatepass.common.Refusal;
import io.gatepass.identity.Caller;
import io.gatepass.subscription.Action;
import io.gatepass.subscription.State;
import io.gatepass.subscription.Subscriptions;
import io.gatepass.web.Problem;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.security.core.annotation.AuthenticationPrincipal;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.servlet.View;

/** The requests that wait for a decision. */
@Controller
@RequestMapping("/admin/approvals")
final class InboxPages {
    private static final Pattern CHOICE = Pattern.compile("([\\w-]{1,64}):(\\d{1,9})");

    private final Desk desk;
    private final Lists lists;
    private final Pages pages;

    InboxPages(Desk desk, Lists lists, Pages pages) {
        this.desk = desk;
        this.lists = lists;
        this.pages = pages;
    }

    @GetMapping
    View list(@AuthenticationPrincipal Caller caller, @RequestParam(required = false) @Nullable String cursor) {
        return page(caller, cursor, List.of(), "");
    }

    /** Each choice is an id with the step that the admin saw. One that has moved on since does not stop the others. */
    @PostMapping("/{decision:approve|reject}")
    View decide(
            @AuthenticationPrincipal Caller caller,
            @PathVariable String decision,
            @RequestParam(defaultValue = "") List<String> chosen,
            @RequestParam(defaultValue = "") String reason,
            @RequestParam(required = false) @Nullable String cursor) {
        Action action = decision.equals("approve") ? Action.APPROVE : Action.REJECT;
        List<Matcher> choices =
                chosen.stream().map(CHOICE::matcher).filter(Matcher::matches).toList();
        String why = Input.reason(reason);
        if (choices.isEmpty() || (action == Action.REJECT && why == null)) {
            return page(caller, cursor, chosen, reason)
                    .refused(new Problem(
                            HttpStatus.BAD_REQUEST,
                            choices.isEmpty()
                                    ? "Nothing was decided. Tick the requests first."
                                    : "Nothing was rejected. Give a reason, which the subscribers will see."));
        }
        long decided = choices.stream()
                .filter(choice -> decided(caller, choice, action, why))
                .count();
        long left = choices.size() - decided;
        return pages.done(
                "/admin/approvals",
                (action == Action.APPROVE ? "Approved " : "Rejected ")
                        + decided
                        + (decided == 1 ? " request." : " requests.")
                        + (left == 0
                                ? ""
                                : " Left alone, because they changed after you loaded the page: " + left + "."));
    }

    private boolean decided(Caller caller, Matcher choice, Action action, @Nullable String reason) {
        try {
            desk.decide(caller, choice.group(1), Integer.parseInt(choice.group(2)), action, reason);
            return true;
        } catch (Refusal changed) {
            return false;
        }
    }

    private Pages.Page page(Caller caller, @Nullable String cursor, List<String> chosen, String reason) {
        return pages.page("approvals")
                .with(
                        "rows",
                        lists.of(desk.list(
                                caller, new Subscriptions.Filter(State.REQUESTED, null, null), Lists.page(cursor))))
                .with("cursor", cursor)
                .with("chosen", chosen)
                .with("reason", reason);
    }
}
