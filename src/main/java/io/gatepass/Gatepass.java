package io.gatepass;

import io.gatepass.common.StartupFailure;
import io.gatepass.common.Text;
import io.gatepass.launch.Daemon;
import io.gatepass.settings.Variables;
import java.time.Clock;
import java.util.List;
import org.springframework.boot.autoconfigure.SpringBootApplication;

/** The entry point. */
@SpringBootApplication(proxyBeanMethods = false)
public final class Gatepass {
    private Gatepass() {}

    public static void main(String[] args) {
        try {
            if (args.length > 0) {
                throw new StartupFailure("'" + Text.line(args[0], 60)
                        + "' is not an option. Gatepass is set up with environment variables.");
            }
            Daemon.start(Gatepass.class, Variables.of(System.getenv()), Clock.systemUTC(), List.of());
        } catch (StartupFailure failure) {
            System.err.println("Gatepass cannot start:");
            failure.problems().forEach(problem -> System.err.println("  - " + problem));
            System.exit(1);
        }
    }
}
