package io.gatepass.status;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.gatepass.common.Refusal;
import io.gatepass.common.Version;
import io.gatepass.store.Availability;
import java.util.Map;
import java.util.TreeMap;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

/** Says whether everything that Gatepass depends on is well. Unlike the probes, it fails when a gateway is down. */
@RestController
final class StatusController {
    private final Health health;

    StatusController(Health health) {
        this.health = health;
    }

    record Status(String name, String version, String status, Map<String, NamedCheck> statusChecks) {}

    record NamedCheck(String name, String endpoint, Result status) {}

    @JsonInclude(JsonInclude.Include.NON_EMPTY)
    record Result(String result, String details) {
        static Result of(String problem) {
            return new Result(word(problem.isEmpty()), problem);
        }
    }

    @GetMapping(path = "/status", produces = MediaType.APPLICATION_JSON_VALUE)
    ResponseEntity<Status> all() {
        Map<String, NamedCheck> checks = new TreeMap<>();
        health.problems().forEach((name, problem) -> checks.put(name, new NamedCheck(name, name, Result.of(problem))));
        boolean well = checks.values().stream()
                .allMatch(check -> check.status().details().isEmpty());
        return reply(well, new Status("gatepass", Version.current(), word(well), checks));
    }

    @GetMapping(path = "/status/{name}", produces = MediaType.APPLICATION_JSON_VALUE)
    ResponseEntity<Result> one(@PathVariable String name) {
        Map<String, String> problems = health.problems();
        // A check that is kept in the database is missing while that is away.
        String problem = problems.getOrDefault(name, problems.getOrDefault(Availability.CHECK, ""));
        if (problem.isEmpty() && !problems.containsKey(name)) {
            throw Refusal.notFound("check", name);
        }
        return reply(problem.isEmpty(), Result.of(problem));
    }

    private static String word(boolean well) {
        return well ? "OK" : "FAIL";
    }

    private static <T> ResponseEntity<T> reply(boolean well, T body) {
        return ResponseEntity.status(well ? HttpStatus.OK : HttpStatus.SERVICE_UNAVAILABLE)
                .body(body);
    }
}
