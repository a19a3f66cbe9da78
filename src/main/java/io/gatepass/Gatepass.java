package io.gatepass;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatepass.launch.Commands;
import io.gatepass.launch.ProcessEnvironment;
import java.io.PrintWriter;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.FullyQualifiedAnnotationBeanNameGenerator;

/** The entry point. Beans go by their full class name, so that two adapters may each have a class of one name. */
@SpringBootApplication(proxyBeanMethods = false, nameGenerator = FullyQualifiedAnnotationBeanNameGenerator.class)
public final class Gatepass {
    private Gatepass() {}

    public static void main(String[] args) {
        // Commands print their result and nothing else. The daemon sets up its own logging when it starts.
        ((ch.qos.logback.classic.Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME)).detachAndStopAllAppenders();
        Commands.run(
                        Gatepass.class,
                        ProcessEnvironment.read(),
                        new PrintWriter(System.out, true, UTF_8),
                        new PrintWriter(System.err, true, UTF_8),
                        args)
                .ifPresent(System::exit);
    }
}
