package io.gatepass.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatepass.common.Json;
import io.gatepass.testing.Extras;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Load from wrk, which sends the given requests in turn and over again. */
final class Wrk {
    static final int CONNECTIONS = 32;
    private static final String SCRIPT = """
            local requests, last = {}, 0

            function init(args)
              for line in io.lines(args[1]) do
                local path, name, value = line:match("^(%S+) (%S+) (.+)$")
                requests[#requests + 1] = wrk.format("GET", path, {[name] = value})
              end
            end

            function request()
              last = last % #requests + 1
              return requests[last]
            end

            function done(summary, latency)
              local e = summary.errors
              io.write(string.format('{"requests": %d, "micros": %d, "p99Micros": %d, "failures": %d}\\n',
                summary.requests, summary.duration, latency:percentile(99),
                e.status + e.connect + e.read + e.write + e.timeout))
            end
            """;

    private final Path script;
    private final Path list;

    record Get(String path, String header, String value) {}

    record Round(long requests, long micros, long p99Micros, long failures) {
        double rate() {
            return requests * 1e6 / micros;
        }
    }

    Wrk(Path folder, List<Get> requests) throws IOException {
        script = Files.writeString(folder.resolve("requests.lua"), SCRIPT);
        list = Files.write(
                Files.createTempFile(folder, "requests", ".txt"),
                requests.stream()
                        .map(get -> get.path() + " " + get.header() + " " + get.value())
                        .toList());
    }

    /** Fails when any request is refused or lost. */
    Round run(String url, int seconds) throws IOException {
        Process wrk = new ProcessBuilder(
                        Extras.program("wrk").toString(),
                        "-t1",
                        "-c" + CONNECTIONS,
                        "-d" + seconds,
                        "--timeout",
                        "10s",
                        "-s",
                        script.toString(),
                        url,
                        "--",
                        list.toString())
                .redirectErrorStream(true)
                .start();
        String output = new String(wrk.getInputStream().readAllBytes(), UTF_8);
        assertThat(wrk.onExit().join().exitValue()).as(output).isZero();
        Round round = Json.read(output.substring(output.lastIndexOf('{')), Round.class);
        assertThat(round.failures()).as(output).isZero();
        assertThat(round.requests()).as(output).isPositive();
        return round;
    }
}
