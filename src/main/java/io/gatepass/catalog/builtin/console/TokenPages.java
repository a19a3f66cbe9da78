package io.gatepass.catalog.builtin.console;

import static java.util.Objects.requireNonNull;

import io.gatepass.catalog.builtin.Input;
import io.gatepass.common.Refusal;
import io.gatepass.identity.Caller;
import io.gatepass.identity.Role;
import io.gatepass.identity.Tokens;
import io.gatepass.web.Problem;
import org.jspecify.annotations.Nullable;
import org.springframework.security.core.annotation.AuthenticationPrincipal;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.servlet.View;

@Controller
@RequestMapping("/admin/tokens")
final class TokenPages {
    private final Tokens tokens;
    private final Pages pages;

    TokenPages(Tokens tokens, Pages pages) {
        this.tokens = tokens;
        this.pages = pages;
    }

    @GetMapping
    View list(@RequestParam(required = false) @Nullable String cursor) {
        return page(cursor);
    }

    @PostMapping
    View create(
            @AuthenticationPrincipal Caller caller,
            @RequestParam(defaultValue = "") String email,
            @RequestParam(defaultValue = "") String role) {
        try {
            Role chosen = requireNonNull(Input.choice("role", Input.required("role", role), Role.class));
            Tokens.Created created = tokens.create(Input.email(email), chosen, caller.actor());
            return page(null).with("created", created);
        } catch (Refusal refusal) {
            return page(null).with("email", email).refused(Problem.of(refusal));
        }
    }

    @PostMapping("/{id}/delete")
    View delete(@AuthenticationPrincipal Caller caller, @PathVariable String id) {
        tokens.delete(id, caller.actor());
        return pages.done("/admin/tokens", "The token is deleted, and whoever used it is signed out.");
    }

    private Pages.Page page(@Nullable String cursor) {
        return pages.page("tokens")
                .with("tokens", tokens.list(Lists.page(cursor).backwards()));
    }
}
