package io.gatepass.catalog.builtin.rest;

import static java.util.Objects.requireNonNull;

import io.gatepass.apidocs.Described;
import io.gatepass.apidocs.Incoming;
import io.gatepass.catalog.builtin.Input;
import io.gatepass.common.Page;
import io.gatepass.identity.Caller;
import io.gatepass.identity.Role;
import io.gatepass.identity.Tokens;
import io.swagger.v3.oas.annotations.media.Schema;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.security.core.annotation.AuthenticationPrincipal;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping("/api/v1/tokens")
final class TokenController {
    private final Tokens tokens;

    TokenController(Tokens tokens) {
        this.tokens = tokens;
    }

    @Incoming
    record NewToken(
            @Schema(requiredMode = Schema.RequiredMode.REQUIRED) @Nullable
            String email,

            @Schema(requiredMode = Schema.RequiredMode.REQUIRED, implementation = Role.class) @Nullable
            String role) {}

    record CreatedToken(String id, String token, String email, Role role, Instant createdAt) {
        @Override
        public String toString() {
            return id;
        }
    }

    @PostMapping(produces = MediaType.APPLICATION_JSON_VALUE)
    @ResponseStatus(HttpStatus.CREATED)
    @Described("Make a token, which is not shown again")
    CreatedToken createToken(@AuthenticationPrincipal Caller caller, @RequestBody NewToken body) {
        String email = Input.email(body.email());
        Role role = requireNonNull(Input.choice("role", Input.required("role", body.role()), Role.class));
        Tokens.Created created = tokens.create(email, role, caller.actor());
        return new CreatedToken(
                created.token().id(),
                created.value().value(),
                email,
                role,
                created.token().createdAt());
    }

    @GetMapping
    @Described("List tokens")
    Page<Tokens.Token> listTokens(Paging paging) {
        return tokens.list(paging.request());
    }

    @DeleteMapping("/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    @Described("Delete a token")
    void deleteToken(@AuthenticationPrincipal Caller caller, @PathVariable String id) {
        tokens.delete(id, caller.actor());
    }
}
