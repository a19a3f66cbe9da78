package io.gatepass.web;

import io.gatepass.identity.Caller;
import io.gatepass.identity.Role;
import io.gatepass.identity.Tokens;
import io.gatepass.identity.oidc.SingleSignOn;
import io.gatepass.settings.ServerSettings;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.catalina.connector.Connector;
import org.springframework.boot.jackson.autoconfigure.JsonMapperBuilderCustomizer;
import org.springframework.boot.tomcat.servlet.TomcatServletWebServerFactory;
import org.springframework.boot.web.server.WebServerFactoryCustomizer;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.annotation.Order;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configurers.AbstractHttpConfigurer;
import org.springframework.security.config.http.SessionCreationPolicy;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.authentication.AnonymousAuthenticationFilter;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.cfg.CoercionAction;
import tools.jackson.databind.cfg.CoercionInputShape;

@Configuration(proxyBeanMethods = false)
class WebConfiguration {
    private static final String BEARER = "Bearer ";
    private static final String[] FOR_CONSUMERS = {"/api/v1/apis/**", "/api/v1/subscriptions/**"};

    /** The status port has threads of its own, so probes are answered while the main port is busy. */
    @Bean
    WebServerFactoryCustomizer<TomcatServletWebServerFactory> ports(ServerSettings server) {
        return factory -> {
            factory.setAddress(server.address());
            factory.setPort(server.port());
            if (server.statusPort() != 0) {
                var connector = new Connector();
                connector.setPort(server.statusPort());
                connector.setThrowOnFailure(true);
                connector.setProperty("bindOnInit", "false");
                connector.setProperty("address", server.address().getHostAddress());
                connector.setProperty("minSpareThreads", "1");
                connector.setProperty("maxThreads", "16");
                factory.addAdditionalConnectors(connector);
            }
        };
    }

    /** A route of the API is for admins unless it is listed for consumers, where the services check the rest. */
    @Bean
    @Order(1)
    SecurityFilterChain apiSecurity(
            HttpSecurity http, Tokens tokens, Optional<SingleSignOn> provider, Problems problems) {
        Function<String, Optional<Caller>> callers =
                token -> tokens.caller(token).or(() -> provider.flatMap(jwts -> jwts.bearer(token)));
        return http.securityMatcher("/api/**")
                .csrf(AbstractHttpConfigurer::disable)
                .logout(AbstractHttpConfigurer::disable)
                .sessionManagement(sessions -> sessions.sessionCreationPolicy(SessionCreationPolicy.STATELESS))
                .addFilterBefore(
                        new Identification(request -> bearer(request).flatMap(callers), problems),
                        AnonymousAuthenticationFilter.class)
                .authorizeHttpRequests(routes -> routes.requestMatchers(FOR_CONSUMERS)
                        .authenticated()
                        .anyRequest()
                        .hasRole(Role.ADMIN.name()))
                .exceptionHandling(errors -> errors.authenticationEntryPoint((request, response, error) -> {
                            response.setHeader(HttpHeaders.WWW_AUTHENTICATE, "Bearer");
                            problems.send(
                                    new Problem(
                                            HttpStatus.UNAUTHORIZED,
                                            "Send a valid token in the header Authorization: Bearer <token>."),
                                    request,
                                    response);
                        })
                        .accessDeniedHandler((request, response, error) -> problems.send(
                                new Problem(
                                        HttpStatus.FORBIDDEN,
                                        "Only an admin may use this route. Use a token with the role admin."),
                                request,
                                response)))
                .build();
    }

    /** The other routes check their own secrets, or have none. */
    @Bean
    SecurityFilterChain openRoutes(HttpSecurity http) {
        return http.csrf(AbstractHttpConfigurer::disable)
                .logout(AbstractHttpConfigurer::disable)
                .sessionManagement(sessions -> sessions.sessionCreationPolicy(SessionCreationPolicy.STATELESS))
                .build();
    }

    /** A misspelt field would otherwise be dropped without a word, and an expiry with it. */
    @Bean
    JsonMapperBuilderCustomizer strictRequests() {
        return json -> json.enable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
                .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                .withCoercionConfig(
                        String.class,
                        text -> Stream.of(
                                        CoercionInputShape.Integer,
                                        CoercionInputShape.Float,
                                        CoercionInputShape.Boolean)
                                .forEach(shape -> text.setCoercion(shape, CoercionAction.Fail)));
    }

    private static Optional<String> bearer(HttpServletRequest request) {
        return Optional.ofNullable(request.getHeader(HttpHeaders.AUTHORIZATION))
                .filter(header -> header.regionMatches(true, 0, BEARER, 0, BEARER.length()))
                .map(header -> header.substring(BEARER.length()).strip());
    }
}
