package io.gatepass.validation;

import io.gatepass.settings.ServerSettings;
import io.micrometer.core.instrument.MeterRegistry;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.tomcat.TomcatConnectorCustomizer;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.Ordered;

@Configuration(proxyBeanMethods = false)
class ValidationConfiguration {
    private static final String SENT_UNESCAPED = "\"<>[]^`{|}";

    @Bean
    FilterRegistrationBean<ValidationFilter> validationFilter(
            ServerSettings server, ObjectProvider<Validator> validators, MeterRegistry meters) {
        var registration = new FilterRegistrationBean<>(
                new ValidationFilter(server.port(), validators.stream().toList(), meters));
        registration.setOrder(Ordered.HIGHEST_PRECEDENCE);
        return registration;
    }

    /**
     * Proxies pass on addresses as callers wrote them, such as {@code ?filter[state]=open}. Tomcat would answer those
     * with 400, which nginx turns into a server error, so it has to let them reach the filter.
     */
    @Bean
    TomcatConnectorCustomizer addressesAsCallersWriteThem() {
        return connector -> {
            connector.setProperty("relaxedPathChars", SENT_UNESCAPED);
            connector.setProperty("relaxedQueryChars", SENT_UNESCAPED + "\\");
            connector.setEncodedSolidusHandling("passthrough");
            connector.setEncodedReverseSolidusHandling("passthrough");
        };
    }
}
