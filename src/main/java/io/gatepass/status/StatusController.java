package io.gatepass.status;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.gatepass.common.Refusal;
import io.gatepass.common.StatusSource;
import io.gatepass.common.Text;
import io.gatepass.common.Version;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataAccessException;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

/** Says whether everything that Gatepass depends on is well. Unlike the probes, it fails when a gateway is down. */
@RestController
final class StatusController {
    private final List<StatusSource> sources;

    StatusController(List<StatusSource> sources) {
        this.sources = sources;
    }

    record Status(String name, String version, String status, Map<String, NamedCheck> statusChecks) {}

    record NamedCheck(String name, String endpoint, Result status) {}

    @JsonInclude(JsonInclude.Include.NON_NULL)
    record Result(String result, @Nullable String details) {}

    @GetMapping(path = "/status", produces = MediaType.APPLICATION_JSON_VALUE)
    ResponseEntity<Status> all() {
        Map<String, NamedCheck> checks = new TreeMap<>();
        problems().forEach((name, problems) -> checks.put(name, new NamedCheck(name, name, result(problems))));
        boolean well = checks.values().stream().allMatch(check -> check.status().details() == null);
        return reply(well, new Status("gatepass", Version.current(), word(well), checks));
    }

    @GetMapping(path = "/status/{name}", produces = MediaType.APPLICATION_JSON_VALUE)
    ResponseEntity<Result> one(@PathVariable String name) {
        Set<String> problems = problems().get(name);
        if (problems == null) {
            throw Refusal.notFound("check", name);
        }
        return reply(problems.isEmpty(), result(problems));
    }

    private Map<String, Set<String>> problems() {
        Map<String, Set<String>> problems = new HashMap<>(Map.of("database", Set.of()));
        try {
            for (StatusSource source : sources) {
                for (StatusSource.Check check : source.checks()) {
                    Set<String> found = problems.computeIfAbsent(check.name(), name -> new LinkedHashSet<>());
                    Optional.ofNullable(check.problem()).ifPresent(found::add);
                }
            }
        } catch (DataAccessException e) {
            problems.put("database", Set.of("The database cannot be used: " + Text.cause(e)));
        }
        return problems;
    }

    private static Result result(Set<String> problems) {
        return new Result(word(problems.isEmpty()), problems.isEmpty() ? null : String.join(" ", problems));
    }

    private static String word(boolean well) {
        return well ? "OK" : "FAIL";
    }

    private static <T> ResponseEntity<T> reply(boolean well, T body) {
        return ResponseEntity.status(well ? HttpStatus.OK : HttpStatus.SERVICE_UNAVAILABLE)
                .body(body);
    }
}
